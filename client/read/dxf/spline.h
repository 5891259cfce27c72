#pragma once

#include <optional>
#include <vector>

#include "core/geometry/plane.h"

namespace denkai::client::dxf {

struct ControlPoint {
  geometry::Vec2 point;
  /// Positive.
  double weight = 1;
};

/// A rational Bézier curve, with a parameter that runs from 0 to 1.
struct Bezier {
  static constexpr int max_degree = 25;

  std::vector<ControlPoint> controls;

  [[nodiscard]] geometry::Vec2 start() const { return controls.front().point; }
  [[nodiscard]] geometry::Vec2 end() const { return controls.back().point; }
  [[nodiscard]] geometry::Vec2 at(double t) const;
  /// Along the tangent, of any length. Zero at a cusp.
  [[nodiscard]] geometry::Vec2 heading(double t) const;
};

/// Each span starts where the one before it ends.
using Spline = std::vector<Bezier>;

/// The NURBS with these ascending knots, of which there are `degree` + 1 more than controls.
[[nodiscard]] Spline nurbs(int degree, const std::vector<ControlPoint>& controls,
                           const std::vector<double>& knots);

/// The closed NURBS whose controls go round once, with one more knot than controls.
[[nodiscard]] Spline periodic_nurbs(int degree, std::vector<ControlPoint> controls,
                                    const std::vector<double>& knots);

/// The cubic spline through two or more points, no two neighbours equal, with chord lengths for its
/// parameter. An end with no unit tangent given has no curvature.
[[nodiscard]] Spline open_spline_through(const std::vector<geometry::Vec2>& points,
                                         std::optional<geometry::Vec2> leaving,
                                         std::optional<geometry::Vec2> arriving);

/// Likewise, through three or more and smoothly back to the first.
[[nodiscard]] Spline closed_spline_through(const std::vector<geometry::Vec2>& points);

}  // namespace denkai::client::dxf
