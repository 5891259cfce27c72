#pragma once

#include "core/geometry/solid.h"

namespace denkai::model3d {

/// Of a whole winding, whatever covers it.
[[nodiscard]] inline double volume_of(const geometry::Form& winding) {
  double footprint = 0;
  for (const geometry::Stroke& stroke : winding.outline.strokes)
    footprint += stroke.curve.swept_area();
  return footprint * (winding.top - winding.bottom);
}

}  // namespace denkai::model3d
