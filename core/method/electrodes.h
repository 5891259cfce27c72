#pragma once

#include <functional>
#include <vector>

#include "core/linalg/dense.h"
#include "core/model/model.h"

// Newton's method for polarised electrodes, whatever solves the field between them.
namespace denkai::method {

/// A quadrature point on a polarised face.
struct Site {
  int face = 0;
  /// Its weight in m2, the depth or circumference included.
  double area = 0;
};

using Tangents = std::vector<model::Polarization::Tangent>;

/// Solves the field with a straight line in place of each site's curve, and returns each site's
/// drop; or nothing, where it cannot with these slopes. The flag says that they are those of the
/// call before, so that its factor still serves.
using LinearSolve = std::function<linalg::Vector(const Tangents&, bool same_slopes)>;

struct Settled {
  /// The last linear solve, which is the solution, had these lines and gave these drops. Its slopes
  /// are near enough to the curves' for the duals. What is left between a line and its curve there
  /// counts as error.
  Tangents tangents;
  linalg::Vector drops;
  int iterations = 0;
  /// Of tables that were left, and of curves that may allow other solutions.
  model::Warnings warnings;
};

/// What it needs to know of a model, in any space.
struct Bath {
  const model::Setup& device;
  const model::Conditions& conditions;
  const std::vector<model::Bottleneck>& bottlenecks;
};

/// Starts from the drops in `guess`, or from cold if it is empty.
/// Throws SolveError, which says why there is no solution, and what `solve` throws.
[[nodiscard]] Settled settle(const Bath& bath, const std::vector<Site>& sites,
                             const linalg::Vector& guess, const LinearSolve& solve);

[[nodiscard]] inline Settled settle(const model::Model& model, const std::vector<Site>& sites,
                                    const linalg::Vector& guess, const LinearSolve& solve) {
  return settle({model.device, model.conditions, model.bottlenecks}, sites, guess, solve);
}

}  // namespace denkai::method
