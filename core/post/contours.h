#pragma once

#include <optional>

#include "core/geometry/plane.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {

inline constexpr int max_contour_points = 2'000'000;

/// Traces whole lines of equal potential, with the higher potential on their left and their points
/// evenly spaced, no more than the plot's spacing apart. docs/contours.md gives the method and its
/// tolerance. Of a magnetic field these are the flux lines: a flux function stands for the
/// potential, and a phasor's real part counts. Their default levels suit the `window`.
///
/// Throws InputError if the field is 3D, or the plot is invalid or takes more than
/// `max_contour_points`.
[[nodiscard]] v1::Contours trace_contours(const v1::Field& field, const v1::Plot& plot,
                                          const std::optional<geometry::Box>& window = {});

}  // namespace denkai::post
