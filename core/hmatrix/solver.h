#pragma once

#include <cmath>

#include "core/hmatrix/schwarz.h"

namespace denkai::hmatrix {

/// The norm in which loads and residuals are measured.
/// Solves with a square operator or its transpose, for any number of loads, by GMRES. Its equations
/// should be scaled alike, and so should its unknowns.
///
/// An unknown that enters only its own equation is a follower, and is worked out last.
class Solver {
 public:
  /// With no more unknowns than this, but for followers, it factorises the whole matrix.
  static constexpr int few = 3500;

  /// Throws SolveError and Cancelled, as do all its functions.
  Solver(Operator matrix, std::vector<Site> sites, Crew crew, int direct_limit = few);

  /// Takes a like operator on the same sites. The preconditioner is kept for as long as it serves.
  void update(Operator matrix);

  /// Leaves a residual of at most this fraction of the load, or as little as rounding allows.
  [[nodiscard]] Vector solve(const Vector& load, double reduction);
  [[nodiscard]] Vector solve_transposed(Vector load, double reduction);

  /// Of all solves so far.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void find_followers();
  void prepare(bool exact);
  /// On all but the followers. Returns the whole residual too.
  [[nodiscard]] std::pair<Vector, Vector> iterate(const Vector& load, double reduction,
                                                  bool transposed);
  [[nodiscard]] Vector masked(Vector x) const;

  Operator matrix_;
  std::vector<Site> sites_;
  Crew crew_;
  /// Zero but for the followers.
  Vector diagonal_;
  std::vector<int> leaders_;
  std::optional<Schwarz> preconditioner_;
  bool stale_ = false;
  int iterations_ = 0;
};

}  // namespace denkai::hmatrix
