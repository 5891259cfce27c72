#pragma once

#include <optional>
#include <span>

#include "core/bem3d/fitting.h"
#include "core/bem3d/seams.h"

namespace denkai::bem3d {

/// Tiles a face like a checkerboard, if all its seams are lines of one chart. Such tiles may be as
/// long and narrow as the face is. Nothing if it cannot.
[[nodiscard]] std::optional<std::vector<Tile>> checker(const Seams& seams,
                                                       std::span<const int> facets,
                                                       double accuracy);

}  // namespace denkai::bem3d
