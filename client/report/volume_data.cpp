#include "client/report/volume_data.h"

#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "client/draw/captions.h"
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

/// In base64, and for indices that are in no helpful order.
constexpr double bytes_per_node = 40 * 4.0 / 3;
constexpr double bytes_per_index = 2.5 * 4 / 3;

/// Those of the tetrahedra, ascending.
std::vector<unsigned> inner_nodes(const v1::Field& field) {
  std::vector<bool> used(field.nodes_size() / 3);
  for (const unsigned node : field.tetrahedra().nodes()) used[node] = true;
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < used.size(); ++node) {
    if (used[node]) nodes.push_back(node);
  }
  return nodes;
}

double size_of(const v1::Field& field) {
  return bytes_per_node * inner_nodes(field).size() +
         bytes_per_index * field.tetrahedra().nodes_size();
}

Json triple(Vec3 v) { return {v.x, v.y, v.z}; }

/// The facets that a slice outlines: those with no condition, and then each condition's.
Json outlines_data(const Volume& volume, std::span<const SurfaceFacet> facets,
                   const Scenery& scenery) {
  const std::vector<int> conditions = scenery.conditions_of(volume.source());
  const Box3 reach = scenery.window.grown(1e-3 * scenery.window.diagonal());
  std::map<int, std::vector<unsigned>> groups;
  for (const auto [facet, boundary] : facets) {
    // What lies beyond stands for infinity.
    if (!reach.contains(volume.position(volume.facet_nodes(facet)[0]))) continue;
    groups[boundary < 0 ? -1 : conditions[boundary]].push_back(facet);
  }
  Json list = Json::array();
  for (const auto& [c, own] : groups) {
    list.push_back({{"condition", c >= 0}, {"facets", pack_indices(own)}});
    if (c < 0) continue;
    const post::Overview::Condition& condition = scenery.overview.conditions[c];
    list.back().update({{"name", condition.name + ": " + condition_text(condition)},
                        {"insulating", condition.insulating()}});
  }
  return list;
}

Json mesh_data(const Volume& volume, std::span<const SurfaceFacet> facets, const Scenery& scenery) {
  const std::vector<unsigned> kept = inner_nodes(volume.source());
  const double level = kept.empty() ? 0 : volume.potential(kept.front());
  std::vector<float> values;
  const auto append = [&](Vec3 v) {
    for (int axis = 0; axis < 3; ++axis) values.push_back(static_cast<float>(v[axis]));
  };
  for (const unsigned node : kept) {
    append(volume.position(node) - scenery.window.center());
    values.push_back(static_cast<float>(volume.potential(node) - level));
    append(volume.field(node));
    append(volume.flux_density(node));
  }
  const v1::Tetrahedra& tetrahedra = volume.source().tetrahedra();
  std::vector<unsigned> nodes(tetrahedra.nodes().begin(), tetrahedra.nodes().end());
  for (unsigned& node : nodes) node = std::ranges::lower_bound(kept, node) - kept.begin();
  return {{"degree", volume.degree()},
          {"level", level},
          {"values", pack_floats(values)},
          {"nodes", pack_indices(nodes, volume.degree() == 1 ? 4 : 10)},
          {"regions", pack_indices(view(tetrahedra.regions()))},
          {"outlines", outlines_data(volume, facets, scenery)}};
}

std::string tetrahedra_text(const Volume& volume) {
  const std::string count = counted(volume.size(), "");
  return fmt::format("{} tetrahedra of degree {}", count.substr(0, count.find(' ')),
                     volume.degree());
}

Json reduced_data(const Slices& slices, double most_bytes) {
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
      "To keep this page small, its slices and their read-out come from a reduced field: {} in "
      "place of {}. The outputs and field.png come from the whole field, which is in field.vtu, "
      "with its mesh.",
      tetrahedra_text(volume), tetrahedra_text(whole));
  return data;
}

}  // namespace

Json volume_data(const Slices& slices, bool on_grid, double most_bytes) {
  const Scenery& scenery = slices.scenery();
  const v1::Field& field = slices.volume().source();
  const Vec3 origin = scenery.window.center();
  Json data = size_of(field) <= most_bytes ? mesh_data(slices.volume(), slices.surface(), scenery)
                                           : reduced_data(slices, most_bytes);
  data.update({{"origin", triple(origin)},
               {"extent", triple(scenery.window.high - scenery.window.low)},
               {"focus", triple(scenery.focus - origin)},
               {"grid", on_grid},
               {"levels", slices.levels()},
               {"levelsText", levels_text(slices.levels(), scenery.overview)},
               {"bodies", Json::array()},
               {"probes", Json::array()}});
  if (slices.volume().size() == 0) data["absent"] = no_slices_text;
  if (slices.volume().triangle_count() > 0) data["coarse"] = coarse_slices_text;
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
