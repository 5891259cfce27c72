#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "core/geometry/plane.h"

namespace denkai::mesh {

/// A constrained Delaunay triangulation of a convex hull, with exact predicates.
class Delaunay {
 public:
  using Segment = std::pair<int, int>;

  struct Face {
    /// Counter-clockwise.
    std::array<int, 3> points;
    /// Across the side that leaves each point; -1 at the hull.
    std::array<int, 3> neighbours;
    std::array<bool, 3> constrained;
  };

  /// Throws SolveError where points coincide or constraints cross.
  Delaunay(const std::vector<geometry::Vec2>& points, const std::vector<Segment>& constraints);
  ~Delaunay();
  Delaunay(const Delaunay&) = delete;
  Delaunay& operator=(const Delaunay&) = delete;

  [[nodiscard]] std::vector<Face> faces();

  /// Whether a face from an earlier listing still stands.
  [[nodiscard]] bool has(const Face& face) const;

  /// Inserts `p`, which lies in the circumcircle of a standing face, as the next point. Where
  /// constraints hide it or have it in their diametral circles, returns those instead.
  std::vector<Segment> try_insert(const Face& face, geometry::Vec2 p);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace denkai::mesh
