#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/grid/recovery.h"
#include "core/grid/roughness.h"
#include "core/grid/snapshot.h"
#include "core/method/estimate.h"
#include "core/parallel.h"

namespace denkai::grid {

struct Measured : Sounding {
  /// Where it is a field at a point, what was read there.
  std::optional<Recovered> reading;
};

struct Evaluation {
  std::shared_ptr<const Snapshot> snapshot;
  std::vector<Measured> outputs;
  int unknowns = 0;
  int elements = 0;
  int iterations = 0;
  model::Warnings warnings;
};

/// Solves on one grid. Throws SolveError
/// and Cancelled.
[[nodiscard]] Evaluation evaluate(std::shared_ptr<const model::Model> model, CutGrid grid,
                                  const Features& features, const Crew& crew);

}  // namespace denkai::grid
