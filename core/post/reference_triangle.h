#pragma once

#include <array>

#include "core/mesh/mesh.h"

namespace denkai::post {

using geometry::Vec2;
using mesh::next;
using mesh::on_reference_side;
using mesh::reference_corners;

/// The point itself if it is in the triangle, or else one nearby on its outline.
constexpr Vec2 clamped(Vec2 reference) {
  const Vec2 p{std::max(reference.x, 0.0), std::max(reference.y, 0.0)};
  return p.x + p.y > 1 ? p / (p.x + p.y) : p;
}

/// Where a step leaves the triangle.
struct Exit {
  /// -1 if it doesn't.
  int side = -1;
  /// How much of the step lies inside.
  double fraction = 1;
};

constexpr Exit first_exit(Vec2 from, Vec2 step) {
  const std::array heights{from.y, 1 - from.x - from.y, from.x};
  const std::array descents{-step.y, step.x + step.y, -step.x};
  Exit exit;
  for (int k = 0; k < 3; ++k) {
    const double height = std::max(heights[k], 0.0);
    if (height < exit.fraction * descents[k]) exit = {k, height / descents[k]};
  }
  return exit;
}

}  // namespace denkai::post
