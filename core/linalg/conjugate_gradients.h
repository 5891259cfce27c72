#pragma once

#include <functional>

#include "core/linalg/dense.h"

namespace denkai::linalg {

using Operator = std::function<Vector(const Vector&)>;

struct Convergence {
  int iterations = 0;
  /// r . M r, for the last residual r and the preconditioner M: about the error's energy.
  double remainder = 0;
};

/// Improves `x`, whose residual is given, until the remainder is at most `goal`.
Convergence conjugate_gradients(const Operator& matrix, const Operator& preconditioner,
                                Vector residual, double goal, int max_iterations, Vector& x);

}  // namespace denkai::linalg
