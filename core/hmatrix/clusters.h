#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/geometry/space.h"

// Hierarchical matrices, and equations that are made of them.
namespace denkai::hmatrix {

using geometry::Box3;
using geometry::Vec3;

/// Consecutive rows or columns that lie close together, as those of one panel do.
struct Bunch {
  Box3 box;
  int size = 0;
  /// Rows and columns of different groups have only zeros in common.
  int group = 0;
};

[[nodiscard]] inline double gap_between(const Box3& a, const Box3& b) {
  const Vec3 above = a.low - b.high;
  const Vec3 below = b.low - a.high;
  return norm(Vec3{std::max({above.x, below.x, 0.0}), std::max({above.y, below.y, 0.0}),
                   std::max({above.z, below.z, 0.0})});
}

/// Bunches, halved by place until the halves are small. Each group has a tree of its own.
class Clusters {
 public:
  struct Node {
    Box3 box;
    /// Its stretch of the bunches, and of their rows or columns, in the tree's order.
    int first_bunch = 0;
    int last_bunch = 0;
    int first = 0;
    int last = 0;
    /// The first of two, or -1.
    int child = -1;

    [[nodiscard]] int size() const { return last - first; }
  };

  /// A leaf has at most `leaf` rows or columns, or else one bunch. Empty bunches are left out.
  Clusters(std::span<const Bunch> bunches, int leaf);

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// For each group, a node or -1.
  [[nodiscard]] const std::vector<int>& roots() const { return roots_; }
  [[nodiscard]] std::span<const int> bunches(const Node& node) const {
    return std::span(order_).subspan(node.first_bunch, node.last_bunch - node.first_bunch);
  }

  [[nodiscard]] int size() const { return static_cast<int>(places_.size()); }
  /// Of a row or column, in the tree's order. A bunch's stay consecutive.
  [[nodiscard]] int place(int index) const { return places_[index]; }
  [[nodiscard]] int first_index(int bunch) const { return starts_[bunch]; }
  [[nodiscard]] int first_place(int bunch) const { return places_[starts_[bunch]]; }
  [[nodiscard]] int width(int bunch) const { return starts_[bunch + 1] - starts_[bunch]; }

 private:
  void grow(int node, std::span<const Bunch> bunches, int leaf);

  std::vector<Node> nodes_;
  std::vector<int> roots_;
  std::vector<int> order_;
  std::vector<int> starts_{0};
  std::vector<int> places_;
};

}  // namespace denkai::hmatrix
