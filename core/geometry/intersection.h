#pragma once

#include <vector>

#include "core/geometry/curve.h"

namespace denkai::geometry {

/// Where the whole lines or conics that two curves lie on cross or touch. Curves that come within
/// `tolerance` without crossing deeper than that touch at one point. Coincident ones give nothing.
[[nodiscard]] std::vector<Vec2> carrier_meetings(const Curve& first, const Curve& second,
                                                 double tolerance);

/// Where two curves cross or touch, but for places where one of them ends on the other.
[[nodiscard]] std::vector<Vec2> meetings(const Curve& first, const Curve& second, double tolerance);

}  // namespace denkai::geometry
