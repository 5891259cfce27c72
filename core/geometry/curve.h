#pragma once

#include <optional>

#include "core/geometry/plane.h"

namespace denkai::geometry {

/// The ellipse center + a cos(angle) + b sin(angle). b points a quarter turn left of a.
struct Conic {
  Vec2 center;
  Vec2 a;
  Vec2 b;

  static Conic circle(Vec2 center, double radius) { return {center, {radius, 0}, {0, radius}}; }

  [[nodiscard]] Vec2 at(double angle) const { return center + radial(angle); }
  [[nodiscard]] Vec2 radial(double angle) const;
  [[nodiscard]] Vec2 tangent(double angle) const;
  [[nodiscard]] bool circular() const { return b == left_of(a); }
  /// The coordinates in which this is the unit circle.
  [[nodiscard]] Vec2 normalized(Vec2 p) const;
  /// Positive outside. Exact for a circle, and near an ellipse to first order.
  [[nodiscard]] double signed_distance(Vec2 p) const;
};

/// A straight segment or an arc of an ellipse, with a parameter that runs from 0 to 1.
class Curve {
 public:
  Curve(Vec2 start, Vec2 end) : start_(start), end_(end) {}
  /// Positive sweeps run counter-clockwise.
  Curve(const Conic& conic, double angle, double sweep);

  /// The circular arc through three points that are not in line.
  static Curve arc(Vec2 start, Vec2 through, Vec2 end);
  /// The arc that turns by less than a full turn between two points. It is a circle's, stretched
  /// along `stretch` by the length of that.
  static Curve arc(Vec2 start, Vec2 end, double sweep, Vec2 stretch = {1, 0});
  static Curve whole(const Conic& conic);

  [[nodiscard]] bool straight() const { return !conic_; }
  [[nodiscard]] bool closed() const;
  [[nodiscard]] const Conic& conic() const { return *conic_; }
  [[nodiscard]] double angle(double t) const { return angle_ + t * sweep_; }
  [[nodiscard]] double sweep() const { return sweep_; }
  [[nodiscard]] Vec2 start() const { return start_; }
  [[nodiscard]] Vec2 end() const { return end_; }

  [[nodiscard]] Vec2 at(double t) const;
  /// The derivative of `at`.
  [[nodiscard]] Vec2 velocity(double t) const;
  [[nodiscard]] Box bounds() const;
  [[nodiscard]] double length() const;
  /// The greatest distance from the chord, for sweeps up to a half turn.
  [[nodiscard]] double sagitta() const;
  /// The signed area swept from the origin; a loop's sum is what it encloses counter-clockwise.
  [[nodiscard]] double swept_area() const;

  /// The parameter of the nearest point. For an ellipse, `p` should be near the curve.
  [[nodiscard]] double nearest(Vec2 p) const;
  [[nodiscard]] double distance_to(Vec2 p) const { return distance(p, at(nearest(p))); }
  /// How often the ray from `p` along +x crosses the curve. A loop's sum is odd inside it.
  [[nodiscard]] int ray_crossings(Vec2 p) const;

  /// The stretch between two parameters, which may descend or lie beyond [0, 1].
  [[nodiscard]] Curve piece(double from, double to) const;
  [[nodiscard]] Curve reversed() const { return piece(1, 0); }
  /// Turned about the origin by the unit vector `turn`, then moved.
  [[nodiscard]] Curve placed(Vec2 turn, Vec2 move) const;
  /// The same curve between these points, which lie on its line or conic near its own ends.
  [[nodiscard]] Curve between(Vec2 start, Vec2 end) const;

 private:
  /// The parameter at which the conic's angle is reached, going on from the start.
  [[nodiscard]] double parameter_of(double angle) const;

  // Kept as given, so that neighbouring curves meet exactly.
  Vec2 start_;
  Vec2 end_;
  std::optional<Conic> conic_;
  double angle_ = 0;
  double sweep_ = 0;
};

}  // namespace denkai::geometry
