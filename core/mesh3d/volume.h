#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/mesh3d/recovery.h"

namespace denkai::mesh3d {

using Corners = std::array<int, 4>;

/// Tetrahedra that know their neighbours, and can be changed between the shell's triangles.
class Volume {
 public:
  /// The quality of a tetrahedron that is flat or inside out, as far as rounding can tell.
  static constexpr double worthless = -1e9;

  struct Cell {
    Corners nodes{};
    /// Across the facet opposite each node; -1 at the hull.
    std::array<int, 4> beside{-1, -1, -1, -1};
    /// Which of those facets are the shell's.
    std::array<bool, 4> walls{};
    /// -1 outside the domain, or once it is replaced.
    int region = -1;

    [[nodiscard]] int index_of(int node) const {
      return nodes[0] == node ? 0 : nodes[1] == node ? 1 : nodes[2] == node ? 2 : 3;
    }
    /// Its facet k, joined to another node.
    [[nodiscard]] Corners with(int k, int node) const {
      Corners changed = nodes;
      changed[k] = node;
      return changed;
    }
  };

  /// The shell must outlive it. Throws Failure if the tetrahedra do not fit it.
  Volume(const Shell& shell, Scaffold scaffold);

  [[nodiscard]] int size() const { return static_cast<int>(cells_.size()); }
  [[nodiscard]] const Cell& operator[](int cell) const { return cells_[cell]; }
  [[nodiscard]] const Shell& shell() const { return shell_; }
  [[nodiscard]] std::vector<Vec3>& points() { return points_; }
  [[nodiscard]] const std::vector<Vec3>& points() const { return points_; }
  [[nodiscard]] bool is_fixed(int node) const { return node < std::ssize(bent_); }
  [[nodiscard]] geometry::Tetrahedron shape(const Corners& nodes) const {
    return {{points_[nodes[0]], points_[nodes[1]], points_[nodes[2]], points_[nodes[3]]}};
  }

  /// The volume over that of a regular tetrahedron with the same mean square edge; or `worthless`.
  [[nodiscard]] double straight_quality(const Corners& nodes) const;
  /// The same, but less where curving the shell's edges would squeeze it, and negative where that
  /// would turn it inside out.
  [[nodiscard]] double quality(const Corners& nodes) const;

  /// Puts others in place of some cells of one region, within the same facets. Returns their
  /// numbers, which hold until the next call.
  std::span<const int> replace(std::span<const int> old, std::span<const Corners> fresh);

  /// The cells round a node that is not fixed, starting from one of them.
  void find_star(int node, int cell, std::vector<int>& star) const;

 private:
  /// A cell's facet.
  struct Side {
    std::array<int, 3> key{};
    int cell = 0;
    int k = 0;
  };

  [[nodiscard]] Side side_of(int cell, int k) const;
  [[nodiscard]] bool faces_inward(const Side& side, const std::array<int, 3>& nodes) const;
  [[nodiscard]] std::vector<Side> sorted_sides() const;
  void connect();
  void orient();
  void label();

  const Shell& shell_;
  std::vector<Vec3> points_;
  std::vector<Cell> cells_;
  /// For the shell's nodes: whether a curved edge ends there.
  std::vector<char> bent_;
  std::vector<int> vacant_;
  std::vector<int> made_;
  std::vector<Side> open_;
};

}  // namespace denkai::mesh3d
