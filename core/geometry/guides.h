#pragma once

#include <vector>

#include "core/geometry/layout.h"

namespace denkai::geometry {

/// Beside a slender body on the axis the field varies as 1 / r, in a layer far thinner than the
/// body is long. These lines divide that layer at radii that double, for a mesh to follow.
[[nodiscard]] std::vector<Curve> guides_round_axis(const Layout& layout);

}  // namespace denkai::geometry
