#pragma once

#include "core/grid/ladder.h"
#include "core/grid3d/snapshot.h"
#include "core/parallel.h"

namespace denkai::grid3d {

struct Evaluation {
  std::shared_ptr<const Snapshot> snapshot;
  std::vector<grid::Sounding> outputs;
  int unknowns = 0;
  int elements = 0;
  int iterations = 0;
};

/// Solves on one grid. Throws SolveError and Cancelled.
[[nodiscard]] Evaluation evaluate(CutGrid grid, const Crew& crew);

}  // namespace denkai::grid3d
