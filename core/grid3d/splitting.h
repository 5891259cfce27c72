#pragma once

#include <cstdint>

#include "core/grid3d/cut_grid.h"
#include "core/parallel.h"

namespace denkai::grid3d {

/// Where one solid lies in a lattice.
struct Footprint {
  struct Near {
    int cell = 0;
    /// Those that may pass through it.
    std::vector<int> patches;
  };

  std::vector<Near> near;
  /// Blocks of cells that are wholly inside, each up to a last index that is left out.
  std::vector<std::array<Index, 2>> inside;
};

/// Divides the cells along every solid's patches, one after another, so that edges and corners
/// stay sharp. Then paints the solids, and makes the model. Throws SolveError where that takes more
/// new nodes than `limit`; InputError and Cancelled.
[[nodiscard]] CutGrid split(const model3d::Draft& draft, const Lattice& lattice,
                            std::uint64_t limit, const Crew& crew);

/// Turns a whole cell into six pieces.
CutCell& open_cell(CutGrid& grid, int cell);

}  // namespace denkai::grid3d
