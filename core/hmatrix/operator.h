#pragma once

#include "core/hmatrix/matrix.h"
#include "core/linalg/sparse_matrix.h"

namespace denkai::hmatrix {

using linalg::SparseMatrix;

/// H S + L: the unknowns give strengths S, which act at a distance through H, and there are local
/// terms L. The rows of H are the first of L.
class Operator {
 public:
  /// `distant` must outlive it.
  Operator(const Matrix& distant, SparseMatrix strengths, SparseMatrix local);

  [[nodiscard]] int rows() const { return local_.rows(); }
  [[nodiscard]] int columns() const { return local_.columns(); }

  [[nodiscard]] Vector times(std::span<const double> x) const;
  [[nodiscard]] Vector transposed_times(std::span<const double> x) const;
  /// Shares H with it.
  [[nodiscard]] Operator times(const SparseMatrix& right) const;

  /// The diagonal entry of a column that has no other, or else 0.
  [[nodiscard]] double lone_diagonal(int column) const;

  /// The weighted sums of the picked entries, in so many slots each way. No row is picked twice.
  [[nodiscard]] linalg::Matrix project(std::span<const Pick> rows, std::span<const Pick> columns,
                                       int slots) const;

 private:
  const Matrix* distant_;
  SparseMatrix strengths_;
  SparseMatrix local_;
  SparseMatrix strengths_by_column_;
  SparseMatrix local_by_column_;
};

}  // namespace denkai::hmatrix
