#pragma once

// Curves in the form that a path can state: two ends, a sweep and a stretch.

#include <array>

#include "core/geometry/curve.h"

namespace denkai::client::dxf {

using geometry::Box;
using geometry::Curve;
using geometry::Vec2;

/// The solver takes no flatter arc.
inline constexpr double least_sweep = 2.1e-5;

/// Circular unless stretched, and straight if it hardly turns.
[[nodiscard]] Curve arc_or_line(Vec2 start, Vec2 end, double sweep, Vec2 stretch = {1, 0});

/// As `Curve::arc` takes it.
[[nodiscard]] Vec2 stretch_of(const Curve& curve);

/// The like of a curve, of up to about a half turn, between points near its ends.
[[nodiscard]] Curve with_ends(const Curve& curve, Vec2 start, Vec2 end);

/// center + a cos(t) + b sin(t), from t = `angle` on. a and b may be at any angle but none.
[[nodiscard]] Curve elliptic_arc(Vec2 center, Vec2 a, Vec2 b, double angle, double sweep);

/// Two arcs with a common tangent, which leave `start` and reach `end` in the given directions.
[[nodiscard]] std::array<Curve, 2> biarc(Vec2 start, Vec2 leaving, Vec2 end, Vec2 arriving,
                                         Vec2 stretch = {1, 0});

}  // namespace denkai::client::dxf
