#include "client/report/volume_data.h"

#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "client/draw/captions.h"
#include "client/draw/solid_image.h"
#include "client/report/packing.h"
#include "client/write/engineering.h"
#include "client/write/numbers_view.h"
#include "core/post/coarsening.h"

namespace denkai::client {
namespace {

using geometry::Box3;
using geometry::Vec3;
using Json = nlohmann::json;
using post::Scenery;
using post::SurfaceFacet;
using post::Volume;

/// With the rest, the page stays under 20 MB.
constexpr double most_bytes = 14e6;
/// In base64, and for indices that are in no helpful order.
constexpr double bytes_per_node = 40 * 4.0 / 3;
constexpr double bytes_per_index = 2.5 * 4 / 3;

double size_of(const v1::Field& field) {
  return bytes_per_node * field.nodes_size() / 3 +
         bytes_per_index * field.tetrahedra().nodes_size();
}

Json triple(Vec3 v) { return {v.x, v.y, v.z}; }

/// What the reader can show or hide: the surface of a shape's regions, or a condition's.
struct Surface {
  std::string name;
  Colour colour;
  int condition = -1;
  std::vector<unsigned> facets;
  Box3 bounds;
  bool on_outer_walls = true;
  bool is_open_space = false;
};

bool is_on_wall(Vec3 p, const Box3& window) {
  const Box3 inner = window.grown(-1e-6 * window.diagonal());
  return !inner.contains(p);
}

std::vector<Surface> surfaces_of(const Volume& volume, std::span<const SurfaceFacet> facets,
                                 const Scenery& scenery) {
  const std::vector<int> bodies = scenery.bodies_of(volume.source());
  const std::vector<int> conditions = scenery.conditions_of(volume.source());
  const Box3 reach = scenery.window.grown(1e-3 * scenery.window.diagonal());
  std::map<int, Surface> of_shapes;
  std::map<int, Surface> of_conditions;
  for (const auto [facet, boundary] : facets) {
    const std::vector<unsigned> nodes = volume.facet_nodes(facet);
    if (!reach.contains(volume.position(nodes[0]))) continue;  // it stands for infinity
    const auto add_to = [&, facet = facet](Surface& surface, const std::string& name,
                                           Colour colour) {
      surface.name = name;
      surface.colour = colour;
      surface.facets.push_back(facet);
      for (const unsigned node : nodes) {
        surface.bounds.add(volume.position(node));
        surface.on_outer_walls &= is_on_wall(volume.position(node), scenery.window);
      }
    };
    const int body = bodies[volume.region(facet / 4)];
    const model::Region& region = scenery.assembly.regions[body];
    const std::string name = region.shape < 0 ? "outside" : scenery.bodies[body].name;
    add_to(of_shapes[region.shape], name + " (" + region.material_name + ")",
           body_colour(scenery.bodies[body]));
    of_shapes[region.shape].is_open_space = region.shape < 0;
    if (const int c = boundary < 0 ? -1 : conditions[boundary]; c >= 0) {
      const post::Overview::Condition& condition = scenery.overview.conditions[c];
      add_to(of_conditions[c], condition.name + ": " + condition_text(condition),
             condition_colour(c));
      of_conditions[c].condition = c;
    }
  }
  std::vector<Surface> surfaces;
  for (auto* group : {&of_shapes, &of_conditions}) {
    for (auto& [number, surface] : *group) surfaces.push_back(std::move(surface));
  }
  return surfaces;
}

Json surfaces_data(const std::vector<Surface>& surfaces, const Scenery& scenery) {
  Json list = Json::array();
  for (const Surface& surface : surfaces) {
    const bool held = surface.condition >= 0;
    const bool hides = std::ranges::any_of(surfaces, [&](const Surface& other) {
      return post::encloses(surface.bounds, other.bounds);
    });
    list.push_back(
        {{"name", surface.name},
         {"colour", {surface.colour.red, surface.colour.green, surface.colour.blue}},
         {"condition", held},
         {"insulating", held && scenery.overview.conditions[surface.condition].insulating()},
         {"outer", surface.is_open_space || hides || surface.on_outer_walls},
         {"facets", pack_indices(surface.facets)}});
  }
  return list;
}

Json mesh_data(const Volume& volume, std::span<const SurfaceFacet> facets, const Scenery& scenery) {
  const double level = volume.node_count() > 0 ? volume.potential(0) : 0;
  std::vector<float> values;
  const auto append = [&](Vec3 v) {
    for (int axis = 0; axis < 3; ++axis) values.push_back(static_cast<float>(v[axis]));
  };
  for (int node = 0; node < volume.node_count(); ++node) {
    append(volume.position(node) - scenery.window.center());
    values.push_back(static_cast<float>(volume.potential(node) - level));
    append(volume.field(node));
    append(volume.flux_density(node));
  }
  const v1::Tetrahedra& tetrahedra = volume.source().tetrahedra();
  return {{"degree", volume.degree()},
          {"level", level},
          {"values", pack_floats(values)},
          {"nodes", pack_indices(view(tetrahedra.nodes()), volume.degree() == 1 ? 4 : 10)},
          {"regions", pack_indices(view(tetrahedra.regions()))},
          {"surfaces", surfaces_data(surfaces_of(volume, facets, scenery), scenery)}};
}

std::string tetrahedra_text(const Volume& volume) {
  const std::string count = counted(volume.size(), "");
  return fmt::format("{} tetrahedra of degree {}", count.substr(0, count.find(' ')),
                     volume.degree());
}

Json reduced_data(const Slices& slices) {
  const Volume& whole = slices.volume();
  // Dropping the middles of the edges leaves about a sixth.
  double group_size = size_of(whole.source()) / most_bytes / (whole.degree() == 1 ? 1 : 6);
  v1::Field field;
  do {
    field = post::coarsen(whole, slices.surface(), static_cast<int>(std::ceil(group_size)));
    group_size = std::ceil(group_size) * 1.5;
  } while (size_of(field) > most_bytes && group_size < whole.node_count());
  const Volume volume(field);
  Json data = mesh_data(volume, post::surface_of(volume), slices.scenery());
  data["reduced"] = fmt::format(
      "To keep this page small, its solids, slices and read-out come from a reduced field: {} in "
      "place of {}. The outputs and field.png come from the whole field, which is in field.vtu, "
      "with its mesh.",
      tetrahedra_text(volume), tetrahedra_text(whole));
  return data;
}

}  // namespace

Json volume_data(const Slices& slices, bool on_grid) {
  const Scenery& scenery = slices.scenery();
  const v1::Field& field = slices.volume().source();
  const Vec3 origin = scenery.window.center();
  Json data = size_of(field) <= most_bytes ? mesh_data(slices.volume(), slices.surface(), scenery)
                                           : reduced_data(slices);
  data.update({{"origin", triple(origin)},
               {"extent", triple(scenery.window.high - scenery.window.low)},
               {"focus", triple(scenery.focus - origin)},
               {"grid", on_grid},
               {"levels", slices.levels()},
               {"levelsText", levels_text(slices.levels(), scenery.overview)},
               {"bodies", Json::array()},
               {"probes", Json::array()}});
  for (int r = 0; const int body : scenery.bodies_of(field)) {
    const v1::Region& region = field.regions(r++);
    data["bodies"].push_back({{"name", region.name()},
                              {"material", region.material()},
                              {"caption", scenery.bodies[body].caption}});
  }
  for (const auto& [name, points] : scenery.probes) {
    Json& probe = data["probes"].emplace_back(Json{{"name", name}});
    for (const Vec3 point : points) probe["points"].push_back(triple(point - origin));
  }
  return data;
}

}  // namespace denkai::client
