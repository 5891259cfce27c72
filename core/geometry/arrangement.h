#pragma once

#include <stop_token>
#include <vector>

#include "core/geometry/figure.h"

namespace denkai::geometry {

/// A stroke that runs along an edge.
struct Source {
  int figure = 0;
  int stroke = 0;
  /// Where on the stroke the edge begins, to put a stroke's edges in order.
  double parameter = 0;
  /// Whether the stroke runs against the edge.
  bool reversed = false;
};

/// Curves cut at every meeting, so that edges share nothing but their ends.
struct Arrangement {
  struct Edge {
    Curve curve;
    int from = 0;
    int to = 0;
    /// By ascending figure.
    std::vector<Source> sources;
  };

  std::vector<Vec2> vertices;
  std::vector<Edge> edges;
};

/// Points within `tolerance` become one vertex, and stretches within it one edge. Each of `marks`
/// becomes a vertex too. Throws GeometryError where there are too many crossings, and Cancelled.
[[nodiscard]] Arrangement arrange(const std::vector<Figure>& figures,
                                  const std::vector<Vec2>& marks, double tolerance,
                                  const std::stop_token& stop);

}  // namespace denkai::geometry
