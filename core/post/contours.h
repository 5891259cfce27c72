#pragma once

#include "denkai/v1/result.pb.h"

namespace denkai::post {

inline constexpr int max_contour_points = 2'000'000;

/// Traces whole lines of equal potential, with the higher potential on their left and their points
/// evenly spaced, no more than the plot's spacing apart. docs/contours.md gives the method and its
/// tolerance.
///
/// Throws InputError if the plot is invalid, or takes more than `max_contour_points`.
[[nodiscard]] v1::Contours trace_contours(const v1::Field& field, const v1::Plot& plot);

}  // namespace denkai::post
