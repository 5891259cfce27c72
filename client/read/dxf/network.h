#pragma once

#include <vector>

#include "client/read/dxf/arcs.h"
#include "core/geometry/arrangement.h"

namespace denkai::client::dxf {

/// Which edges of an arrangement meet at each of its vertices. The arrangement must outlive it.
class Network {
 public:
  explicit Network(const geometry::Arrangement& arrangement);

  [[nodiscard]] const std::vector<int>& edges_at(int vertex) const { return edges_at_[vertex]; }
  [[nodiscard]] int degree(int vertex) const { return static_cast<int>(edges_at_[vertex].size()); }
  /// The edge's other vertex.
  [[nodiscard]] int across(int edge, int vertex) const;
  /// The vertex's other edge, where it has two.
  [[nodiscard]] int beyond(int edge, int vertex) const;
  /// The edge's curve, running away from the vertex.
  [[nodiscard]] Curve leaving(int edge, int vertex) const;
  /// The vertices that have one edge.
  [[nodiscard]] std::vector<int> loose_ends() const;

 private:
  const geometry::Arrangement& arrangement_;
  std::vector<std::vector<int>> edges_at_;
};

}  // namespace denkai::client::dxf
