#pragma once

#include <functional>

#include "core/geometry/space.h"

namespace denkai::bem3d {

// Polynomials in place of lines and surfaces that are made of triangles, whose kinks no tile could
// follow. Each is the nearest by least squares, and keeps its border, so that tiles still meet.

/// From 0 to 1.
using Path = std::function<geometry::Vec3(double)>;
/// On the unit square.
using Lift = std::function<geometry::Vec3(geometry::Vec2)>;

[[nodiscard]] Path faired(const Path& path, int degree);
/// `lift` is taken to vanish on the border.
[[nodiscard]] Lift faired(const Lift& lift, int degree);

}  // namespace denkai::bem3d
