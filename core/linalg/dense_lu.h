#pragma once

#include <vector>

#include "core/linalg/dense.h"

namespace denkai::linalg {

/// The factors of a square matrix, by LAPACK, after each row is scaled by its largest entry.
class DenseLu {
 public:
  explicit DenseLu(Matrix matrix);

  /// A pivot was exactly zero, and nothing can be solved.
  [[nodiscard]] bool singular() const { return singular_; }
  [[nodiscard]] Vector solve(Vector b) const;
  [[nodiscard]] Vector solve_transposed(Vector b) const;
  /// The first rows of the inverse, as columns.
  [[nodiscard]] Matrix inverse_rows(int count) const;

 private:
  void scale(std::span<double> b) const;
  void substitute(char transposed, MatrixRef b) const;

  Matrix factors_;
  Vector scales_;
  std::vector<int> pivots_;
  bool singular_ = false;
};

}  // namespace denkai::linalg
