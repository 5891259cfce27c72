#pragma once

#include "core/fem3d/primal.h"
#include "core/fem3d/snapshot.h"

namespace denkai::fem3d {

struct Evaluation {
  std::shared_ptr<const Snapshot> snapshot;
  /// For each output.
  std::vector<Estimate> estimates;
  /// For each output and element, its share of the error. Empty where refinement cannot help.
  std::vector<std::vector<float>> shares;
  int iterations = 0;
  model::Warnings warnings;
};

/// Solves on one mesh, and estimates each output's error from the product of the solution's error
/// and its dual's, element by element. Throws SolveError and Cancelled.
[[nodiscard]] Evaluation evaluate(std::shared_ptr<const Domain> domain, const Guess& guess,
                                  const Crew& crew);

}  // namespace denkai::fem3d
