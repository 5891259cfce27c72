#pragma once

#include <vector>

#include "core/post/field_sampler.h"

namespace denkai::post {

using Polyline = std::vector<Vec2>;

/// About `count` streamlines of the flux density within the window, each running with the flux.
/// Neighbours enclose equal flux (about the axis, in an axisymmetric field). A line ends on a
/// boundary, at the window's edge, or where space charge has absorbed the flux. Those smaller than
/// a thousandth of the window are left out.
[[nodiscard]] std::vector<Polyline> trace_field_lines(const FieldSampler& sampler,
                                                      const Box& window, int count = 40);

}  // namespace denkai::post
