#pragma once

#include "core/grid3d/cut_grid.h"

namespace denkai::grid3d {

/// Gives blends to the cut cells that hold only interfaces between materials.
[[nodiscard]] CutGrid merge(CutGrid grid, model::Interface interface, model::Warnings& warnings);

/// Sets the potential at the nodes within merged cells, from that at the cells' corners.
void fill_in(const CutGrid& grid, std::vector<double>& u);

}  // namespace denkai::grid3d
