#pragma once

#include <optional>

#include "core/fem3d/equation.h"

namespace denkai::fem3d {

/// The job's own solution. The equation is left with its tangents there.
struct Primal {
  State state;
  /// What the true curves leave of each equation.
  Vector residual;
  /// Of Newton's method, where it ran.
  std::optional<int> iterations;
  model::Warnings warnings;
};

/// The field that an earlier mesh had at a point of a region.
using Guess = std::function<Vec3(int region, Vec3 point)>;

/// The guess may be empty. Throws SolveError and Cancelled.
[[nodiscard]] Primal solve_primal(Equation& equation, const Guess& guess, double accuracy);

/// The metal's potential less the electrolyte's, at a spot of a polarised face.
[[nodiscard]] double drop_at(const Domain& domain, int face, const Spot& spot, const Local& local,
                             const Vector& u);

}  // namespace denkai::fem3d
