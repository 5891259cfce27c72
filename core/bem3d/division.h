#pragma once

#include "core/bem3d/boundary.h"
#include "core/bem3d/panel.h"

namespace denkai::bem3d {

/// Only facets, and tiles as small, start with fewer nodes each way, unless the job says so.
inline constexpr int least_first_order = 4;

/// The first panels, with their fine orders. They are small enough for the error estimate to see
/// each thing that lies near them. Empty if they would have more than `most` nodes.
/// Throws Cancelled.
[[nodiscard]] std::vector<Plot> divide(const Boundary& boundary, int order, double most,
                                       const Crew& crew);

/// The same windows, with the orders that judge them.
[[nodiscard]] std::vector<Plot> coarsened(std::vector<Plot> plots);

}  // namespace denkai::bem3d
