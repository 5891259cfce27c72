#pragma once

#include "core/bem3d/level.h"
#include "core/method/estimate.h"

namespace denkai::bem3d {

/// What is kept of the coarse level, once its matrices are gone.
struct Sketch {
  std::shared_ptr<const Space> space;
  Vector state;
  /// For each output that is a matrix, the state for each of its conductors.
  std::map<int, std::vector<Vector>> columns;

  /// Throws SolveError and Cancelled.
  Sketch(std::shared_ptr<const Space> own, double accuracy, Vector guess, const Crew& crew);
};

struct Evaluation {
  std::vector<Estimate> estimates;
  /// For each output: the fractions of its error that are due to each panel along each axis; and
  /// that which is due to the matrix's accuracy.
  std::vector<std::vector<float>> shares;
  Vector noise_shares;
  /// As `Correction` has it.
  std::vector<bool> rough;
};

/// The outputs of the fine level, with their errors. Throws SolveError and Cancelled.
[[nodiscard]] Evaluation evaluate(const Sketch& coarse, Level& fine, const Crew& crew);

}  // namespace denkai::bem3d
