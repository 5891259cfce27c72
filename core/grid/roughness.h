#pragma once

#include "core/grid/cut_grid.h"
#include "core/grid/features.h"
#include "core/linalg/dense.h"

namespace denkai::grid {

/// The integrals fade out toward jumps of the potential, where they diverge.
[[nodiscard]] Roughness measure_roughness(const CutGrid& grid, const linalg::Vector& u,
                                          const Features& features);

}  // namespace denkai::grid
