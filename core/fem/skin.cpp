#include "core/fem/skin.h"

#include <algorithm>
#include <optional>
#include <set>

#include "core/geometry/bisection.h"
#include "core/mesh/refinement.h"

namespace denkai::fem {
namespace {

using geometry::Vec2;

/// In skin depths. Past the last, the field is down to 1e-8.
constexpr std::array<double, 3> layer_depths{2.5, 7, 18};
/// A vertex within this factor of a layer's depth serves for it.
constexpr double slack = 1.6;
constexpr int most_ring_triangles = 100'000;

/// Infinite where no eddy currents flow.
double skin_depth(const model::Device& device, int region) {
  return std::sqrt(2 * device.coefficients[region].smallest() / device.regions[region].mass);
}

Vec2 on_side(const mesh::Mesh& mesh, int t, int side, double along) {
  return mesh.map(t)(mesh::on_reference_side(side, along)).position;
}

void halve_wide_rings(const model::Device& device, mesh::Mesh& mesh) {
  while (mesh.size() < most_ring_triangles) {
    std::vector<int> generations(mesh.size());
    for (int t = 0; t < mesh.size(); ++t) {
      if (!device.regions[mesh[t].region].ring) continue;
      const auto [inner, outer] = std::minmax(
          {on_side(mesh, t, 0, 0).x, on_side(mesh, t, 1, 0).x, on_side(mesh, t, 2, 0).x});
      generations[t] = outer > 2 * inner ? 1 : 0;
    }
    if (std::ranges::max(generations) == 0) return;
    mesh::bisect(mesh, generations);
  }
}

class Layerer {
 public:
  Layerer(const model::Model& model, mesh::Mesh& mesh)
      : device_(model.device), mesh_(mesh), surfaces_(device_.regions.size()) {
    for (const mesh::Triangle& triangle : mesh.triangles()) {
      for (int side = 0; side < 3; ++side) {
        const int across = triangle.neighbours[side];
        const int face = triangle.faces[side];
        // The field has no skin at a plane of symmetry.
        if (across < 0 ? model.conditions.fixed_on(face)
                       : differ(triangle.region, mesh[across].region)) {
          surfaces_[triangle.region].insert(face);
        }
      }
    }
  }

  /// The order matters: cuts make new sides that dive, and halving those would never end.
  void add_layer(double skin_depths) {
    for (const auto place : {&Layerer::dive, &Layerer::crossing}) {
      for (int t = 0; t < mesh_.size(); ++t) {
        const std::set<int>& surfaces = surfaces_[mesh_[t].region];
        const double level = skin_depths * skin_depth(device_, mesh_[t].region);
        for (int side = 0; side < 3 && std::isfinite(level) && !surfaces.empty(); ++side) {
          if (surfaces.contains(mesh_[t].faces[side]) || mesh_.map(t).side_length(side) < level)
            continue;
          if (const std::optional<double> along = (this->*place)(t, side, level)) {
            mesh_.split(t, side, *along);
            side = -1;
          }
        }
      }
    }
  }

 private:
  [[nodiscard]] bool differ(int first, int second) const {
    const model::Region& a = device_.regions[first];
    const model::Region& b = device_.regions[second];
    return a.mass != b.mass || a.solid != b.solid ||
           device_.medium(first) != device_.medium(second);
  }

  [[nodiscard]] double depth(int t, int side, double along) const {
    const Vec2 point = on_side(mesh_, t, side, along);
    double least = geometry::Box::far;
    for (const int face : surfaces_[mesh_[t].region])
      least = std::min(least, device_.curve(face).distance_to(point));
    return least;
  }

  /// The middle of a side that goes far under the level and comes up again.
  [[nodiscard]] std::optional<double> dive(int t, int side, double level) const {
    const auto [least, most] = std::minmax({depth(t, side, 0), depth(t, side, 1)});
    if (least > level / slack || most >= slack * level || depth(t, side, 0.5) < 2 * slack * level)
      return {};
    return 0.5;
  }

  /// Where a side passes the level.
  [[nodiscard]] std::optional<double> crossing(int t, int side, double level) const {
    const auto [least, most] = std::minmax({depth(t, side, 0), depth(t, side, 1)});
    if (least > level / slack || most < slack * level) return {};
    return geometry::bisect(0, 1, [&](double at) { return depth(t, side, at) < level; });
  }

  const model::Device& device_;
  mesh::Mesh& mesh_;
  /// For each region, the faces under which it has a skin.
  std::vector<std::set<int>> surfaces_;
};

}  // namespace

void prepare_conductors(const model::Device& device, const std::vector<Singularity>& singularities,
                        mesh::Mesh& mesh) {
  if (device.swirls()) halve_wide_rings(device, mesh);
  if (!device.harmonic() || !device.magnetic) return;
  const auto too_wide = [&](mesh::Wedge wedge) {
    const mesh::TriangleMap map = mesh.map(wedge.triangle);
    return std::max(map.side_length(wedge.corner), map.side_length(mesh::previous(wedge.corner))) >
           4 * skin_depth(device, mesh[wedge.triangle].region);
  };
  for (const Singularity& singularity : singularities) {
    while (singularity.strength > 0 &&
           std::ranges::any_of(mesh.fan(singularity.vertex).wedges, too_wide)) {
      mesh::narrow_fan(mesh, singularity.vertex, 1.45);
      mesh::add_ring(mesh, singularity.vertex, 0.25);
    }
  }
}

void add_skin_layers(const model::Model& model, mesh::Mesh& mesh) {
  if (!model.device.harmonic() || !model.device.magnetic) return;
  Layerer layerer(model, mesh);
  for (const double depth : layer_depths) layerer.add_layer(depth);
}

}  // namespace denkai::fem
