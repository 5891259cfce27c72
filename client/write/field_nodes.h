#pragma once

#include <vector>

#include "denkai/v1/result.pb.h"

namespace denkai::client {

/// Finds a triangle's nodes in a Field's packed arrays.
class FieldNodes {
 public:
  /// Throws std::invalid_argument unless all of the field's sizes and indices agree, so that
  /// whoever holds a FieldNodes may index the field freely.
  explicit FieldNodes(const v1::Field& field);

  [[nodiscard]] int triangle_count() const { return static_cast<int>(degrees_.size()); }
  [[nodiscard]] int node_count() const { return starts_.back(); }
  [[nodiscard]] int degree(int triangle) const { return degrees_[triangle]; }

  /// The node `i` steps from vertex 0 toward vertex 1, and `j` steps toward vertex 2.
  [[nodiscard]] int at(int triangle, int i, int j) const;

  /// The node `step` steps from vertex `side` toward the next vertex. With an `inset`, on the
  /// triangle of nodes that lies that many rows inside, whose sides have 3 steps fewer for each.
  [[nodiscard]] int on_side(int triangle, int side, int step, int inset = 0) const;

 private:
  std::vector<int> degrees_;
  std::vector<int> starts_{0};
};

}  // namespace denkai::client
