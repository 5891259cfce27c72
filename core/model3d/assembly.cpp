#include "core/model3d/assembly.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/geometry/polyhedron.h"
#include "core/model/open_space.h"
#include "core/model3d/contacts.h"
#include "core/model3d/facets.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using geometry::Box3;
using geometry::Form;
using geometry::Solid;
using model::Path;

constexpr int max_solids = 5000;
/// Points nearer than this fraction of the device's size are one.
constexpr double relative_resolution = 1e-9;
/// Of the device's size.
constexpr double thinnest = 1e-6;
/// The ball of open space, over the farthest thing of interest.
constexpr double clearance = 2.13;
constexpr double max_probe_distance = 1e3;  // in device sizes

Medium medium_of(const model::Region& region, bool sheet, const model::Setup& setup) {
  if (sheet || region.material_name == "none") return {};
  const model::Material& material = region.material;
  if (setup.magnetic) {
    return {mu0 * Mat3::extended(material.permeability, material.along_z.permeability),
            lifted(material.remanence, material.along_z.remanence), material.bh.get()};
  }
  return {setup.conduction ? Mat3::extended(material.conductivity, material.along_z.conductivity)
                           : Mat3::extended(material.permittivity, material.along_z.permittivity)};
}

void add_solid(Solid solid, std::shared_ptr<const Bobbin> bobbin, Assembly& assembly) {
  assembly.media.push_back(medium_of(assembly.regions.back(), solid.is_sheet(), assembly));
  assembly.solids.push_back(std::move(solid));
  assembly.bobbins.push_back(std::move(bobbin));
}

void find_extent(const std::vector<Drawing>& drawings, Assembly& assembly) {
  Box3 box;
  for (const Drawing& drawing : drawings) {
    for (const auto& placement : drawing.placements)
      box.add(Solid(drawing.form, placement).bounds());
  }
  assembly.origin = box.center();
  assembly.size = box.diagonal();
  assembly.blur = std::numeric_limits<double>::epsilon() * std::max(norm(box.low), norm(box.high));
  assembly.tolerance = relative_resolution * assembly.size + 16 * assembly.blur;
}

double least_extent(const Form& form) {
  if (form.polyhedron) {
    const Box3 box = form.polyhedron->triangles().bounds();
    const Vec3 size = box.high - box.low;
    return form.polyhedron->is_sheet() ? box.diagonal() : std::min({size.x, size.y, size.z});
  }
  const geometry::Box flat = form.outline.bounds();
  const double least = form.outline.kind == geometry::Figure::Kind::sheet
                           ? flat.diagonal()
                           : std::min(flat.high.x - flat.low.x, flat.high.y - flat.low.y);
  return form.sweep == Form::Sweep::extruded ? std::min(least, form.top - form.bottom) : least;
}

void check_size(const v1::Shape& shape, int index, const Form& form, const Assembly& assembly) {
  const double least = least_extent(form);
  const double limit = thinnest * assembly.size + 1000 * assembly.blur;
  if (least >= limit) return;
  Path("geometry")[index].refuse(
      Reason::limit_exceeded,
      fmt::format(R"({} is thinner than {:.1g} m, the least for a 3D model of this size and this )"
                  R"(far from the origin. For a plate of no thickness, use a "sheet")",
                  model::describe_shape(shape, index), limit));
}

/// From the centre, to the farthest shape or probe.
double reach_of(const v1::Problem& problem, const Assembly& assembly) {
  double reach = assembly.size / 2;
  for (const Vec3 p : model::probe_points(problem, assembly, max_probe_distance)) {
    reach = std::max(reach, norm(p));
  }
  return reach;
}

void warn_of_fixed_axes(const v1::Shape& shape, int index, const Assembly& assembly,
                        model::Warnings& warnings) {
  const Medium& medium = assembly.media.back();
  if (medium.remanence == Vec3{} || shape.repeat().count() < 2 || !shape.repeat().has_rotate()) {
    return;
  }
  warnings.push_back(
      fmt::format("the copies of {} are turned, but their remanence is not. For magnets that turn "
                  "with them, give each a shape and a material of its own",
                  model::describe_shape(shape, index)));
}

std::vector<Drawing> draw_all(const v1::Problem& problem, double tolerance,
                              const Assembly& assembly, model::Warnings& warnings) {
  const Path list("geometry");
  list.require(problem.geometry_size() > 0);
  std::vector<Drawing> drawings;
  std::ptrdiff_t solids = 0;
  std::ptrdiff_t triangles = 0;
  for (int i = 0; i < problem.geometry_size(); ++i) {
    try {
      drawings.push_back(draw(problem.geometry(i), i, tolerance, warnings));
    } catch (const geometry::SurfaceError& error) {
      list[i].refuse(Reason::invalid_shape,
                     fmt::format("in {}, {} near {}", model::describe_shape(problem.geometry(i), i),
                                 error.what(), assembly.quote(error.where())));
    }
    const auto& [form, placements, bobbin] = drawings.back();
    solids += std::ssize(placements);
    list[i].limit(solids, max_solids, "solids, counting repeats,");
    if (form->polyhedron)
      triangles += std::ssize(placements) * form->polyhedron->triangles().size();
    list[i].limit(triangles, max_triangles, "triangles, counting repeats,");
  }
  return drawings;
}

}  // namespace

void Assembly::cover(const Skin& skin) {
  panes = skin.panes();
  panes_at.assign(solids.size(), {});
  for (int p = 0; p < std::ssize(panes); ++p) {
    const auto add = [&](int solid) {
      if (solid >= 0 && (panes_at[solid].empty() || panes_at[solid].back() != p)) {
        panes_at[solid].push_back(p);
      }
    };
    for (const int solid : panes[p].owners) add(solid);
    for (const Source& source : panes[p].sources) add(source.solid);
  }
}

int Assembly::owner_at(Vec3 p) const {
  for (int solid = static_cast<int>(solids.size()) - 1; solid >= 0; --solid) {
    if (solids[solid].contains(p)) return solid;
  }
  return -1;
}

std::optional<Assembly::Whereabouts> Assembly::locate(Vec3 p) const {
  // Off every plane that a user is likely to draw.
  constexpr Vec3 skew{1.31, 1.09, 0.83};
  std::optional<Whereabouts> found;
  for (int k = 0; k < 24; ++k) {
    Vec3 nudge;
    for (int axis = 0; axis < 3; ++axis) {
      nudge[axis] = skew[(axis + k / 8) % 3] * ((k >> axis) % 2 == 0 ? 4 : -4) * tolerance;
    }
    const int region = owner_at(p + nudge);
    if (fills(region) && (!found || region > found->region)) found = {region, p + nudge};
  }
  return found;
}

std::vector<int> Assembly::drawn_by(int face) const {
  std::vector<int> drawn;
  std::ranges::transform(panes[face / 2].sources, std::back_inserter(drawn), &Source::solid);
  return drawn;
}

std::vector<std::string> Assembly::parts_of(int figure) const {
  const Form& form = solids[figure].form();
  if (is_sheet(figure)) {
    const bool swept = form.sweep == Form::Sweep::extruded || form.sweep == Form::Sweep::revolved;
    return {swept ? "right" : "front", swept ? "left" : "back"};
  }
  std::set<std::string> named;
  for (const geometry::Patch& patch : form.patches) {
    if (!patch.part.empty()) named.insert(patch.part);
  }
  return {named.begin(), named.end()};
}

void Assembly::add_stretches(int figure, const std::string& part,
                             std::vector<model::Stretch>& stretches) const {
  const bool sheet = is_sheet(figure);
  const bool whole_body = !sheet && part.empty() && regions[figure].material_name == "none";
  for (const int p : panes_at[figure]) {
    const Pane& pane = panes[p];
    const auto own = std::ranges::find(pane.sources, figure, &Source::solid);
    if (whole_body ? std::ranges::count(pane.owners, figure) == 0 : own == pane.sources.end()) {
      continue;
    }
    if (!sheet && !part.empty() && solids[figure].patch(own->patch).part != part) continue;
    for (const int side : {0, 1}) {
      const bool other_face =
          sheet && !part.empty() && part != parts_of(figure)[own->reversed ? 1 - side : side];
      if (in_domain(2 * p + side) && !other_face) {
        stretches.push_back({2 * p + side, false, sheet});
      }
    }
  }
}

Assembly make_assembly(const v1::Problem& problem, model::Warnings& warnings) {
  Assembly assembly;
  model::read_space(problem, assembly);
  model::RegionMaker maker(problem, assembly, warnings);
  const model::Settings settings = model::make_settings(problem);
  const std::vector<Drawing> drawings = draw_all(problem, settings.tolerance, assembly, warnings);
  find_extent(drawings, assembly);

  if (const std::optional<model::Region> outside = maker.outside()) {
    assembly.regions.push_back(*outside);
    add_solid({ball(clearance * reach_of(problem, assembly)), {}}, nullptr, assembly);
    const Vec3 given = Path("applied_field").point_3d(problem.applied_field());
    assembly.applied_field = assembly.magnetic ? assembly.media[0].k.inverse() * given : given;
  }
  for (int i = 0; i < problem.geometry_size(); ++i) {
    const auto& [form, placements, bobbin] = drawings[i];
    check_size(problem.geometry(i), i, *form, assembly);
    const model::Region region = maker.region_for(i, Solid(form, {}).is_sheet());
    for (int copy = 0; copy < std::ssize(placements); ++copy) {
      maker.add_copy(region, copy);
      add_solid({form, {placements[copy].turn, placements[copy].move - assembly.origin}}, bobbin,
                assembly);
    }
    warn_of_fixed_axes(problem.geometry(i), i, assembly, warnings);
  }
  if (std::ranges::all_of(assembly.media, [](const Medium& m) { return m.k == Mat3{}; })) {
    refuse_empty_domain(assembly);
  }
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    assembly.contacts.push_back(find_contacts(assembly, solid));
  }
  smooth_facets(problem, settings, assembly, warnings);
  return assembly;
}

void refuse_empty_domain(const Assembly& assembly) {
  Path("geometry")
      .refuse(Reason::ill_posed,
              fmt::format(R"(the domain is empty: it needs a solid of some {}material that no )"
                          R"(later "none" shape covers, or "outside")",
                          assembly.conduction ? "conducting " : ""));
}

}  // namespace denkai::model3d
