#pragma once

#include <array>
#include <stop_token>
#include <vector>

#include "core/geometry/arrangement.h"

namespace denkai::geometry {

/// A face is one side of an edge: 2 * edge for its left, and one more for its right.
constexpr int face_of(int edge, int side) { return 2 * edge + side; }
constexpr int edge_of(int face) { return face / 2; }
constexpr int side_of(int face) { return face % 2; }
constexpr int twin_of(int face) { return face ^ 1; }

/// What can be seen of figures painted in order: the edges that bound or lie in the domain.
struct Layout {
  struct Vertex {
    Vec2 point;
    /// Nothing changes here: one curve passes through, between the same figures.
    bool smooth = false;
  };

  struct Edge {
    /// Ends exactly at its vertices, which are the same one for a closed curve.
    Curve curve;
    int from = 0;
    int to = 0;
    /// The strokes that run along it and are not strictly inside a later figure.
    std::vector<Source> sources;
    /// The topmost figure on the left and on the right, or -1.
    std::array<int, 2> owners{};
    std::array<bool, 2> in_domain{};
    bool on_axis = false;
    /// No figure draws it: it is there for the mesh alone.
    bool guide = false;
  };

  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  /// Points closer than this are one point.
  double tolerance = 0;

  [[nodiscard]] int face_count() const { return 2 * static_cast<int>(edges.size()); }
  [[nodiscard]] int owner(int face) const { return edges[edge_of(face)].owners[side_of(face)]; }
  [[nodiscard]] bool in_domain(int face) const {
    return edges[edge_of(face)].in_domain[side_of(face)];
  }
};

struct PaintOptions {
  /// The least. It grows, up to 2000 times, where the figures have gaps only a little wider.
  double tolerance = 0;
  /// Clips everything to x >= 0, and adds guides beside slender bodies on the axis.
  bool axisymmetric = false;
  /// Points on curves that become vertices, and not smooth ones.
  std::vector<Vec2> marks;
  /// For a mesh to follow.
  std::vector<Curve> guides;
};

/// Throws GeometryError where an outline crosses itself or a limit is passed, and Cancelled.
[[nodiscard]] Layout paint(const std::vector<Figure>& figures, PaintOptions options,
                           const std::stop_token& stop = {});

}  // namespace denkai::geometry
