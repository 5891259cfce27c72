#include "core/linalg/dense_lu.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/linalg/blas.h"

extern "C" {
void dgetrf_(const int* rows, const int* columns, double* a, const int* stride, int* pivots,
             int* status);
void dgetrs_(const char* transposed, const int* size, const int* count, const double* a,
             const int* stride, const int* pivots, double* b, const int* b_stride, int* status);
}

namespace denkai::linalg {

DenseLu::DenseLu(Matrix matrix)
    : factors_(std::move(matrix)), scales_(factors_.view().rows), pivots_(scales_.size()) {
  const MatrixRef a = factors_.ref();
  for (int j = 0; j < a.columns; ++j) {
    for (int i = 0; i < a.rows; ++i) scales_[i] = std::max(scales_[i], std::abs(a(i, j)));
  }
  for (double& largest : scales_) largest = largest > 0 ? std::ldexp(1, -std::ilogb(largest)) : 1;
  for (int j = 0; j < a.columns; ++j) scale(a.column(j));
  if (a.rows == 0) return;

  int status = 0;
  const std::scoped_lock lock(blas_mutex);
  dgetrf_(&a.rows, &a.columns, a.data, &a.rows, pivots_.data(), &status);
  singular_ = status != 0;
}

void DenseLu::scale(std::span<double> b) const {
  for (std::size_t i = 0; i < b.size(); ++i) b[i] *= scales_[i];
}

void DenseLu::substitute(char transposed, MatrixRef b) const {
  const MatrixView a = factors_.view();
  if (a.rows == 0) return;
  int status = 0;
  const std::scoped_lock lock(blas_mutex);
  dgetrs_(&transposed, &a.rows, &b.columns, a.data, &a.rows, pivots_.data(), b.data, &a.rows,
          &status);
}

Vector DenseLu::solve(Vector b) const {
  scale(b);
  substitute('N', {b.data(), static_cast<int>(b.size()), 1});
  return b;
}

Vector DenseLu::solve_transposed(Vector b) const {
  substitute('T', {b.data(), static_cast<int>(b.size()), 1});
  scale(b);
  return b;
}

Matrix DenseLu::inverse_rows(int count) const {
  Matrix rows(factors_.view().rows, count);
  for (int j = 0; j < count; ++j) rows(j, j) = 1;
  substitute('T', rows.ref());
  for (int j = 0; j < count; ++j) scale(rows.ref().column(j));
  return rows;
}

}  // namespace denkai::linalg
