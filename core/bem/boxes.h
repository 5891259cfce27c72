#pragma once

#include "core/geometry/plane.h"
#include "core/hmatrix/clusters.h"

// The plane's boxes, for trees that are made for space.
namespace denkai::bem {

[[nodiscard]] inline geometry::Box3 flat(const geometry::Box& box) {
  return {{box.low.x, box.low.y, 0}, {box.high.x, box.high.y, 0}};
}

[[nodiscard]] inline geometry::Box3 square_round(geometry::Vec2 point, double margin) {
  return flat(geometry::Box{point, point}.grown(margin));
}

}  // namespace denkai::bem
