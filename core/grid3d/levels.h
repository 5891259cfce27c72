#pragma once

#include <unordered_map>

#include "core/grid3d/cut_grid.h"

namespace denkai::grid3d {

/// A surface as a grid sees it: its signed distance at the lattice's nodes, interpolated. In each
/// Kuhn tetrahedron it is thus a plane. Since distances keep their order, no layer or gap closes.
class Levels {
 public:
  /// The grid must outlive it.
  Levels(const CutGrid& grid, geometry::Surface surface)
      : grid_(&grid), surface_(surface), least_(1e-6 * grid.lattice.shortest_step()) {}

  /// Exactly zero on the surface, and very near it.
  double operator()(int node) {
    if (const auto found = known_.find(node); found != known_.end()) return found->second;
    const double value = node < grid_->lattice.size() ? surface_.level(grid_->position(node)).value
                                                      : at(grid_->coordinates(node));
    return known_[node] = std::abs(value) < least_ ? 0 : value;
  }

  double at(Vec3 coordinates) {
    double sum = 0;
    for (const auto [node, weight] : grid_->lattice.weights(coordinates)) {
      if (weight != 0) sum += weight * (*this)(node);
    }
    return sum;
  }

  double mean(const std::array<int, 4>& nodes) {
    double sum = 0;
    for (const int node : nodes) sum += (*this)(node);
    return sum / 4;
  }

 private:
  const CutGrid* grid_;
  geometry::Surface surface_;
  double least_;
  std::unordered_map<int, double> known_;
};

}  // namespace denkai::grid3d
