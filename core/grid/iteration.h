#pragma once

#include "core/linalg/dense.h"

namespace denkai::grid {

/// A matrix, with a multigrid cycle that nearly inverts it.
class Cycled {
 public:
  struct Solution {
    linalg::Vector x;
    int iterations = 0;
  };

  Cycled(const Cycled&) = delete;
  Cycled& operator=(const Cycled&) = delete;
  virtual ~Cycled() = default;

 protected:
  Cycled() = default;

  /// By conjugate gradients, or else GMRES, until the error at every node is about `accuracy` of
  /// the solution's largest value, or of `scale`. Throws SolveError and Cancelled.
  [[nodiscard]] Solution iterate(linalg::Vector load, bool symmetric, double accuracy,
                                 double scale);

 private:
  /// Sets `left` to b - A x. It may be b itself.
  virtual void residual(const linalg::Vector& b, const linalg::Vector& x, linalg::Vector& left) = 0;
  /// Nearly solves A x = b.
  virtual void precondition(const linalg::Vector& b, linalg::Vector& x) = 0;

  [[nodiscard]] Solution conjugate_gradients(linalg::Vector left, double accuracy, double scale);
  [[nodiscard]] Solution gmres(const linalg::Vector& load, double accuracy, double scale);
};

}  // namespace denkai::grid
