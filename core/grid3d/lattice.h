#pragma once

#include <algorithm>
#include <array>

#include "core/geometry/space.h"

namespace denkai::grid3d {

using geometry::Mat3;
using geometry::Vec3;

using Index = std::array<int, 3>;

/// The corners of a cell's six Kuhn tetrahedra. Bit a of a corner says that it is a step along axis
/// a from the first.
inline constexpr std::array<std::array<int, 4>, 6> kuhn{
    {{0, 1, 3, 7}, {0, 5, 1, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 6, 4, 7}}};

/// Nodes are numbered along x, then y, then z. A cell has the number of its first corner.
struct Lattice {
  Index cells{};
  Vec3 low;
  Vec3 step;

  [[nodiscard]] int stride(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? cells[0] + 1 : (cells[0] + 1) * (cells[1] + 1);
  }
  [[nodiscard]] int size() const { return stride(2) * (cells[2] + 1); }
  [[nodiscard]] int node(Index at) const { return at[0] + at[1] * stride(1) + at[2] * stride(2); }
  [[nodiscard]] Index index(int node) const {
    return {node % stride(1), node % stride(2) / stride(1), node / stride(2)};
  }
  /// From a cell's first corner to another.
  [[nodiscard]] int arm(int corner) const {
    return node({corner & 1, (corner >> 1) & 1, corner >> 2});
  }
  [[nodiscard]] std::array<int, 4> tetrahedron(int cell, int which) const {
    std::array<int, 4> nodes{};
    for (int k = 0; k < 4; ++k) nodes[k] = cell + arm(kuhn[which][k]);
    return nodes;
  }

  /// Coordinates count cells.
  [[nodiscard]] Vec3 coordinates(int node) const {
    const Index at = index(node);
    return {1.0 * at[0], 1.0 * at[1], 1.0 * at[2]};
  }
  [[nodiscard]] Vec3 coordinates(Vec3 p) const {
    return {(p.x - low.x) / step.x, (p.y - low.y) / step.y, (p.z - low.z) / step.z};
  }
  [[nodiscard]] Vec3 span(Vec3 count) const {
    return {count.x * step.x, count.y * step.y, count.z * step.z};
  }
  [[nodiscard]] Vec3 position(Vec3 at) const { return low + span(at); }
  [[nodiscard]] double longest_step() const { return std::max({step.x, step.y, step.z}); }
  [[nodiscard]] double shortest_step() const { return std::min({step.x, step.y, step.z}); }

  /// The nearest to these coordinates.
  [[nodiscard]] Index cell_at(Vec3 at) const {
    Index cell{};
    for (int a = 0; a < 3; ++a) cell[a] = static_cast<int>(std::clamp(at[a], 0.0, cells[a] - 1.0));
    return cell;
  }

  struct Weight {
    int node = 0;
    double weight = 0;
  };
  /// Linear interpolation within a Kuhn tetrahedron.
  [[nodiscard]] std::array<Weight, 4> weights(Vec3 at) const {
    const Index cell = cell_at(at);
    std::array<std::pair<double, int>, 3> rises;
    for (int a = 0; a < 3; ++a) rises[a] = {std::clamp(at[a] - cell[a], 0.0, 1.0), a};
    std::ranges::sort(rises, std::greater());
    std::array<Weight, 4> found{{{node(cell), 1}}};
    for (int k = 0; k < 3; ++k) {
      found[k].weight -= rises[k].first;
      found[k + 1] = {found[k].node + stride(rises[k].second), rises[k].first};
    }
    return found;
  }

  /// With steps twice as long. It may reach one step farther.
  [[nodiscard]] Lattice coarser() const {
    return {{(cells[0] + 1) / 2, (cells[1] + 1) / 2, (cells[2] + 1) / 2}, low, 2 * step};
  }
};

/// Calls `visit(index)` from `first` up to `last`, which is left out.
template <class Visit>
void for_each_index(Index first, Index last, const Visit& visit) {
  for (int k = first[2]; k < last[2]; ++k) {
    for (int j = first[1]; j < last[1]; ++j) {
      for (int i = first[0]; i < last[0]; ++i) visit(Index{i, j, k});
    }
  }
}

}  // namespace denkai::grid3d
