#pragma once

#include "core/linalg/buffer.h"
#include "core/linalg/dense.h"
#include "core/linalg/dense_product.h"

namespace denkai::linalg {

/// The lower triangle of a symmetric matrix, with room below it for whole vectors to overshoot.
class DenseFront {
 public:
  /// Fills the triangle with zeros, keeping its memory.
  void reset(int size);

  /// From its first row, though only those from the diagonal down have meaning.
  [[nodiscard]] double* column(int j) { return &values_[j * stride_]; }

  /// Takes A A^T from it. A has at least the padded rows.
  void subtract_square(MatrixView a);

  /// Cholesky's method, stopped after `count` columns. They then hold the factor, with the
  /// reciprocals on its diagonal, and the rest the Schur complement. False where a pivot is not
  /// positive. The result does not depend on the threads. Throws Cancelled.
  [[nodiscard]] bool eliminate(int count, const Crew& crew);

 private:
  [[nodiscard]] bool factorize(int first, int last, const Crew& crew);
  /// Takes from the columns `middle` to `last` what those from `first` to `middle` account for.
  void update(int first, int middle, int last, const Crew& crew);
  [[nodiscard]] Strided<double> whole() { return {values_.get(), size_, size_, stride_}; }

  int size_ = 0;
  std::ptrdiff_t stride_ = 0;
  Buffer<double> values_;
  std::size_t room_ = 0;
};

}  // namespace denkai::linalg
