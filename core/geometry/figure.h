#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/geometry/curve.h"

namespace denkai::geometry {

/// A shape that cannot exist, or shapes too many to arrange.
class GeometryError : public std::runtime_error {
 public:
  explicit GeometryError(const std::string& message, int figure = -1,
                         std::optional<Vec2> where = {})
      : std::runtime_error(message), figure_(figure), where_(where) {}

  /// Among those being painted, or -1.
  [[nodiscard]] int figure() const { return figure_; }
  [[nodiscard]] const std::optional<Vec2>& where() const { return where_; }

 private:
  int figure_;
  std::optional<Vec2> where_;
};

/// One curve of a figure.
struct Stroke {
  Curve curve;
  /// The part's name within its shape, such as "top" or "3". May be empty.
  std::string part;
};

struct Figure {
  enum class Kind {
    /// Closed loops, with the area on their left.
    area,
    /// The same, but taken out of the domain.
    hole,
    /// Paths of no thickness.
    sheet,
  };

  Kind kind = Kind::area;
  std::vector<Stroke> strokes;
  /// Its loops are known not to cross, and may meet at points.
  bool may_touch = false;

  [[nodiscard]] Box bounds() const;
  /// For points off the outline. A sheet contains none.
  [[nodiscard]] bool contains(Vec2 p) const;
  /// Turned about the origin by the unit vector `turn`, then moved.
  [[nodiscard]] Figure placed(Vec2 turn, Vec2 move) const;
};

[[nodiscard]] Figure rectangle(const Box& box, double corner_radius);
[[nodiscard]] Figure ellipse(const Conic& conic);
/// `edges` form one loop, in either direction. Part k is the k-th, from 1.
[[nodiscard]] Figure polygon(const std::vector<Curve>& edges);
[[nodiscard]] Figure sheet(const std::vector<Curve>& path);

/// The plate centred on a path of segments and circular arcs, with mitred joints and square ends.
/// Its faces are the parts "left" and "right". A path that returns to its start gives a ring.
/// Throws GeometryError where the plate is too thick for a bend.
[[nodiscard]] Figure plate(const std::vector<Curve>& path, double thickness);

/// The ring outside a convex area of segments and circular arcs, with mitred joints.
[[nodiscard]] Figure collar(const Figure& window, double thickness);

}  // namespace denkai::geometry
