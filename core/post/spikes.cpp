#include "core/post/spikes.h"

#include <algorithm>

#include "core/post/faces.h"

namespace denkai::post {
namespace {

std::vector<bool> nodes_on_edges(const Volume& volume) {
  std::vector<bool> on_edge(volume.node_count());
  std::vector<Vec3> normals(volume.node_count());
  for (const SurfaceFacet& on : surface_of(volume)) {
    const std::vector<unsigned> nodes = volume.facet_nodes(on.facet);
    const Vec3 first = volume.position(nodes[0]);
    const Vec3 normal =
        unit(cross(volume.position(nodes[1]) - first, volume.position(nodes[2]) - first));
    for (const unsigned node : nodes) {
      if (normals[node] == Vec3{}) normals[node] = normal;
      if (dot(normals[node], normal) < sharp_cosine) on_edge[node] = true;
    }
  }
  return on_edge;
}

/// Those of a node that lie on no edge, weighted by their nearness.
struct Neighbours {
  Vec3 sum;
  double weight = 0;
  double greatest = 0;
};

void level_spikes(const Volume& volume, const std::vector<bool>& on_edge, v1::NodeValues& vectors) {
  const auto vector_at = [&](int node) {
    return Vec3{vectors.values(3 * node), vectors.values(3 * node + 1),
                vectors.values(3 * node + 2)};
  };
  std::vector<Neighbours> around(volume.node_count());
  for (int t = 0; t < volume.size(); ++t) {
    for (const unsigned node : volume.nodes(t)) {
      for (const unsigned other : volume.nodes(t)) {
        if (!on_edge[node] || on_edge[other]) continue;
        const double weight = std::pow(distance(volume.position(node), volume.position(other)), -2);
        auto& [sum, total, greatest] = around[node];
        sum += weight * vector_at(other);
        total += weight;
        greatest = std::max(greatest, norm(vector_at(other)));
      }
    }
  }
  for (int node = 0; node < volume.node_count(); ++node) {
    const auto [sum, weight, greatest] = around[node];
    if (weight == 0 || norm(vector_at(node)) <= 1.5 * greatest) continue;
    for (int axis = 0; axis < 3; ++axis) vectors.set_values(3 * node + axis, sum[axis] / weight);
  }
}

}  // namespace

v1::Field without_spikes(v1::Field field) {
  const Volume volume(field);
  const std::vector<bool> on_edge = nodes_on_edges(volume);
  for (v1::NodeValues& quantity : *field.mutable_quantities()) {
    if (quantity.components() == 3) level_spikes(volume, on_edge, quantity);
  }
  return field;
}

}  // namespace denkai::post
