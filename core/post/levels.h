#pragma once

// Which contours to trace.

#include <optional>
#include <vector>

#include "core/post/field_mesh.h"

namespace denkai::v1 {
class Plot;
}

namespace denkai::post {

/// Ascending. With neither a list nor a count in the plot, round values; and in a magnetic field as
/// close together as suits the `window`, or the whole mesh. Throws InputError.
[[nodiscard]] std::vector<double> contour_levels(const FieldMesh& mesh, const v1::Plot& plot,
                                                 const std::optional<Box>& window = {});

/// The same for an electric field whose potential runs from `low` to `high`.
[[nodiscard]] std::vector<double> contour_levels(double low, double high, const v1::Plot& plot);

/// The step between flux lines that suits a harmonic field at every phase, or 0 if it has no flux.
[[nodiscard]] double cycle_step(const FieldMesh& mesh, const v1::Plot& plot, const Box& window);

}  // namespace denkai::post
