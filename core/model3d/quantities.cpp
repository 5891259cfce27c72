#include "core/model3d/quantities.h"

#include <fmt/core.h>

#include <algorithm>

namespace denkai::model3d {

Quantities::Quantities(Model& model, model::Names& names)
    : model::Quantities(model.assembly, model.conditions, model.creases.corners, names,
                        model.warnings),
      model_(model),
      assembly_(model.assembly) {}

bool Quantities::lies_on(int face, Vec3 point) const {
  return std::ranges::all_of(assembly_.panes[face / 2].sources, [&](const Source& source) {
    return assembly_.solids[source.solid].distance_to(source.patch, point) <= assembly_.tolerance;
  });
}

/// The crease is only a chord of the true line.
bool Quantities::lies_on(const Crease& crease, Vec3 point) const {
  const double gap = crease.distance_to(point);
  if (gap <= assembly_.tolerance) return true;
  const std::vector<int>& faces = model_.creases.corners[crease.corner].faces;
  if (gap > distance(crease.ends[0], crease.ends[1]) ||
      !std::ranges::all_of(faces, [&](int face) { return lies_on(face, point); })) {
    return false;
  }
  if (faces.front() / 2 != faces.back() / 2 || faces.size() > 2) return true;
  // A sheet's rim: a small step along the sheet leaves it.
  const geometry::Surface sheet = assembly_.surface(assembly_.panes[faces[0] / 2].sources[0]);
  const Vec3 normal = sheet.level(point).normal;
  const Vec3 u = 4 * assembly_.tolerance * perpendicular(normal);
  return std::ranges::any_of(std::array{u, -u, cross(normal, u), cross(u, normal)},
                             [&](Vec3 step) { return !lies_on(faces[0], point + step); });
}

model::Quantity Quantities::probe(model::Probe::Of of, Vec3 point,
                                  const model::Asker& asker) const {
  if (of == model::Probe::Of::potential && assembly_.magnetic) {
    asker.path.refuse(Reason::not_applicable,
                      R"(a 3D magnetic field has no "potential". Ask for the "field" or the )"
                      R"("flux_density")");
  }
  const auto found = assembly_.locate(point);
  if (!found) refuse_outside(point, asker);
  for (const Crease& crease : model_.creases.list) {
    const model::Corner& corner = model_.creases.corners[crease.corner];
    if (corner.field_unbounded() && lies_on(crease, point)) check_corner(of, corner, point, asker);
  }
  for (int face = 0; face < assembly_.face_count(); ++face) {
    if (assembly_.owner(face) == found->region && two_sided(of, face) && lies_on(face, point)) {
      warn_of_sides(point, found->region, asker);
      break;
    }
  }
  return model::Probe{of, point.xy(), point.z};
}

model::Quantity Quantities::profile_along(const model::Mention& boundary, int /*points*/) const {
  boundary.path.refuse(Reason::not_applicable,
                       R"(in 3D a boundary is a surface, with no one line "along" it. Give "from" )"
                       R"(and "to")");
}

double Quantities::line_length(const model::Asker& asker) const {
  asker.path.refuse(Reason::not_applicable, R"("line" needs a planar job)");
}

bool Quantities::has_volume(int region) const {
  return assembly_.fills(region) && std::ranges::any_of(assembly_.panes_at[region], [&](int pane) {
           return std::ranges::count(assembly_.panes[pane].owners, region) > 0;
         });
}

bool Quantities::is_vacuum(int region) const {
  return assembly_.media[region] == Medium{Mat3::diagonal(mu0)};
}

bool Quantities::takes_torque(int region) const {
  return !assembly_.media[region].k.isotropic() || assembly_.media[region].remanence != Vec3{};
}

void Quantities::check_exterior_energy(bool loss, const model::Asker& asker) const {
  model::refuse_applied_field(assembly_.applied_field != Vec3{}, asker);
  if (loss || !assembly_.conduction) return;
  const Mat3 stored = assembly_.permittivity(0);
  const Mat3& solved = assembly_.media[0].k;
  const Mat3 gap = 1 / stored.mean() * stored - 1 / solved.mean() * solved;
  if (norm(gap.x) + norm(gap.y) + norm(gap.z) < 1e-12) return;
  model::refuse_unlike_exterior(asker);
}

}  // namespace denkai::model3d
