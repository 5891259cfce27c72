#include "core/bem3d/reach.h"

#include <algorithm>

#include "core/bem3d/force.h"
#include "core/method/bem_refusals.h"
#include "core/model/quantities.h"

namespace denkai::bem3d {
namespace {

/// The property of a region that the job needs and that is anisotropic, or null.
const char* anisotropic_property(const model3d::Model& model, int region) {
  const model3d::Assembly& assembly = model.assembly;
  if (!assembly.media[region].k.isotropic()) {
    return assembly.conduction ? "conductivity" : "permittivity";
  }
  const auto stores = [&](const model::Output& output) {
    const auto* energy = std::get_if<model::Energy>(&output.quantity);
    return energy != nullptr && !energy->loss && energy->regions[region];
  };
  const bool needed = std::ranges::any_of(model.outputs.list, stores);
  return needed && !assembly.permittivity(region).isotropic() ? "permittivity" : nullptr;
}

std::optional<InputError> find_sharp_contact(const Boundary& boundary,
                                             const model::Output& output) {
  const auto* force = std::get_if<model::Force>(&output.quantity);
  if (force == nullptr) return std::nullopt;
  const std::vector<bool> free = free_shells(boundary, *force);
  std::vector<bool> stressed(force->surface.size());
  for (const Tile& tile : boundary.tiles()) {
    for (const int which : {0, 1}) {
      const int face = geometry::face_of(tile.pane, which);
      if ((force->surface[face] || force->lining[face]) && !free[boundary.shell_of(tile, which)]) {
        stressed[face] = true;
      }
    }
  }
  for (const model::Corner& corner : boundary.model().creases.corners) {
    if (corner.exponent > method::thin_edge_exponent || !model::touches(corner, stressed)) continue;
    return method::sharp_contact_refusal(output.name, boundary.assembly().quote(corner.position()));
  }
  return std::nullopt;
}

}  // namespace

std::optional<InputError> find_obstacle(const model3d::Draft& draft) {
  if (draft.assembly.magnetic) return method::bem_refusal("a magnetic job");
  if (draft.settings.weight) {
    return InputError("solve.weight", Reason::not_applicable, R"("weight" is for planar jobs)");
  }
  if (draft.settings.refinement == model::Refinement::field_intensity) {
    return InputError("solve.refinement", Reason::not_applicable,
                      "field-intensity refinement is for 2D jobs");
  }
  return std::nullopt;
}

std::optional<InputError> find_obstacle(const model3d::Model& model) {
  const model3d::Assembly& assembly = model.assembly;
  for (int face = 0; face < assembly.face_count(); ++face) {
    if (!assembly.in_domain(face)) continue;
    const int region = assembly.owner(face);
    const char* anisotropic = anisotropic_property(model, region);
    if (auto obstacle = method::material_refusal(assembly, region, anisotropic)) return obstacle;
  }
  return std::nullopt;
}

std::optional<InputError> find_obstacle(const Boundary& boundary) {
  if (boundary.tiles().empty()) return method::no_boundary_refusal();
  for (const model::Output& output : boundary.model().outputs.list) {
    if (auto obstacle = find_sharp_contact(boundary, output)) return obstacle;
  }
  return std::nullopt;
}

}  // namespace denkai::bem3d
