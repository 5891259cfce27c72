#pragma once

#include <optional>

#include "core/fem/equation.h"

namespace denkai::fem {

/// The solution of the problem as posed.
struct Primal {
  Response solution;
  /// As `Sources` has it.
  Vector missed;
  /// On polarised faces.
  Drops drops;
  /// Of Newton's method, where it ran.
  std::optional<int> iterations;
  model::Warnings warnings;
  /// The held unknowns' values, if the solution is linear in them and has no other source.
  Vector sole_drive;
};

/// With polarised faces or saturating iron, runs Newton's method, and leaves the equation tangent
/// to the solution. `guess` and `accuracy` are as `Course` has them. Throws SolveError and
/// Cancelled.
[[nodiscard]] Primal solve_primal(Equation& equation, const Snapshot* guess, double accuracy,
                                  const Crew& crew);

}  // namespace denkai::fem
