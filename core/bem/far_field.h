#pragma once

#include <span>
#include <vector>

#include "core/bem/influence.h"

// Beyond `near_radii`, a panel's W is a logarithm and a series in 1 / z, summed for several targets
// at once.
namespace denkai::bem {

/// Enough for rounding at `near_radii`.
inline constexpr int max_terms = 38;

/// The terms that a series needs, where the square of its ratio is this.
[[nodiscard]] int terms_for(double ratio_squared);

/// Fills a row for each far target, with a column for each of the panel's nodes. Returns the rows
/// of the near ones.
[[nodiscard]] std::vector<int> fill_far(const Element& element,
                                        std::span<const Target* const> targets,
                                        linalg::MatrixRef single, linalg::MatrixRef dipole);

}  // namespace denkai::bem
