#pragma once

#include <functional>
#include <vector>

#include "core/bem3d/tile.h"
#include "core/geometry/solid.h"

namespace denkai::bem3d {

/// A four-sided piece of the true surface.
struct Outline {
  /// On the unit square.
  std::function<Vec3(Vec2)> at;
  /// For each coordinate, at 0 and at 1.
  std::array<std::array<End, 2>, 2> ends;
  /// It is flat, with straight sides.
  bool bilinear = false;

  /// Grades toward a corner at which the solution is singular, unless its sides do. `vertex` says
  /// that it is more than a point of one smooth edge.
  void mind_corner(int u_end, int v_end, const End& point, bool vertex);
};

/// Adds tiles that follow it to this fraction of their size, and face as the surface does: one, or
/// more where it bends sharply. False if it folds over.
[[nodiscard]] bool fit_tiles(Outline outline, const geometry::Surface& surface, double accuracy,
                             std::vector<Tile>& tiles);

}  // namespace denkai::bem3d
