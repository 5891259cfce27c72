#pragma once

#include <optional>
#include <vector>

#include "core/bem3d/tile.h"
#include "core/geometry/solid.h"

namespace denkai::bem3d {

/// Exact coordinates on a surface that a curve sweeps: first along the curve, and then along z or
/// round it. A closed way runs from 0 to 1.
class Chart {
 public:
  /// Of each curve that sweeps a solid's surface; for a flat sheet, of a wall on its rim.
  [[nodiscard]] static std::vector<Chart> all_of(const geometry::Solid& solid);
  /// In a plane, from a point and along a vector; and round a point, out to a radius.
  [[nodiscard]] static Chart square(Vec3 origin, Vec3 along, Vec3 normal);
  [[nodiscard]] static Chart polar(Vec3 center, Vec3 radius, Vec3 normal);

  [[nodiscard]] Vec3 at(Vec2 place) const;
  /// For a point on or near it.
  [[nodiscard]] Vec2 place_of(Vec3 p) const;

  [[nodiscard]] bool periodic(int axis) const { return axis == 0 ? curve_.closed() : revolved_; }
  /// In radians, for a coordinate's rise by 1.
  [[nodiscard]] double turn(int axis) const;
  /// The first coordinates at which it meets the axis.
  [[nodiscard]] std::vector<double> poles() const;
  /// The shorter way.
  [[nodiscard]] double difference(int axis, double to, double from) const {
    return periodic(axis) ? std::remainder(to - from, 1) : to - from;
  }

  /// A stretch along which one coordinate is constant.
  struct Line {
    int fixed_axis = 0;
    Vec2 from;
    Vec2 to;
  };
  /// The one between two points, if it passes near a third.
  [[nodiscard]] std::optional<Line> line_through(const std::array<Vec3, 2>& ends, Vec3 middle,
                                                 double tolerance) const;

 private:
  Chart(const geometry::Curve& curve, const geometry::Placement& placement, bool revolved,
        double bottom, double top)
      : curve_(curve), placement_(placement), revolved_(revolved), bottom_(bottom), top_(top) {}

  geometry::Curve curve_;
  geometry::Placement placement_;
  bool revolved_;
  double bottom_;
  double top_;
};

}  // namespace denkai::bem3d
