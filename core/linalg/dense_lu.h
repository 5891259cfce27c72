#pragma once

#include <vector>

#include "core/linalg/dense.h"
#include "core/parallel.h"

namespace denkai::linalg {

/// The factors of a square matrix, with partial pivoting, after each row is scaled by its largest
/// entry.
class DenseLu {
 public:
  /// Throws Cancelled.
  explicit DenseLu(Matrix matrix, const Crew& crew = {});

  /// A pivot was exactly zero, and nothing can be solved.
  [[nodiscard]] bool singular() const { return singular_; }
  [[nodiscard]] Vector solve(Vector b) const;
  [[nodiscard]] Vector solve_transposed(Vector b) const;
  /// The first rows of the inverse, as columns.
  [[nodiscard]] Matrix inverse_rows(int count) const;

 private:
  void scale(std::span<double> b) const;
  /// Takes the exchanges and the scales into a solution of the transpose.
  void restore(std::span<double> x) const;

  Matrix factors_;
  Vector scales_;
  /// How far below each row lay the one that it was exchanged with.
  std::vector<int> pivots_;
  bool singular_ = false;
};

}  // namespace denkai::linalg
