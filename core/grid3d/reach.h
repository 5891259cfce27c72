#pragma once

#include "core/grid3d/cut_grid.h"

// What a grid cannot do in 3D. Each function throws InputError for it.
namespace denkai::grid3d {

void check_reach(const model3d::Draft& draft);

/// Also checks that the sources balance, and returns the warnings of that.
[[nodiscard]] model::Warnings check_reach(const CutGrid& grid);

}  // namespace denkai::grid3d
