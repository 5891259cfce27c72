#pragma once

#include <span>

#include "core/bem3d/fitting.h"
#include "core/bem3d/seams.h"

namespace denkai::bem3d {

/// Tiles any face from its facets: in pairs where they make a fair quadrilateral, and else singly,
/// with one side collapsed. Returns the facets that would fold over when curved.
[[nodiscard]] std::vector<int> patch_together(const Seams& seams, std::span<const int> facets,
                                              double accuracy, std::vector<Tile>& tiles);

}  // namespace denkai::bem3d
