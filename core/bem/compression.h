#pragma once

#include <span>
#include <vector>

#include "core/bem/influence.h"

namespace denkai::bem {

/// A block of an `Influence`, in low rank. The box round the targets must keep clear of the
/// elements. `size` is the unit of length in the logarithm.
[[nodiscard]] std::vector<hmatrix::Cross> find_crosses(std::span<const Target* const> targets,
                                                       std::span<const Element* const> elements,
                                                       double size, double accuracy);

}  // namespace denkai::bem
