#pragma once

#include <array>
#include <vector>

#include "core/geometry/plane.h"

namespace denkai::mesh {

/// The points of an equilateral lattice that lie in the triangles, and at least `clearance` from
/// every point of `boundary`.
[[nodiscard]] std::vector<geometry::Vec2> lattice_points(
    const std::vector<std::array<geometry::Vec2, 3>>& triangles, double spacing,
    const std::vector<geometry::Vec2>& boundary, double clearance);

}  // namespace denkai::mesh
