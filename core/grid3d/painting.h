#pragma once

#include <span>

#include "core/grid3d/splitting.h"

namespace denkai::grid3d {

/// Gives each cell and piece of a divided grid its region, and returns the facets between them.
/// Throws SolveError where two surfaces are too close, though not the same; and Cancelled.
[[nodiscard]] model3d::Skin paint(const model3d::Assembly& assembly,
                                  std::span<const Footprint> footprints, CutGrid& grid,
                                  const Crew& crew);

}  // namespace denkai::grid3d
