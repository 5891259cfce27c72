#include "core/linalg/dense.h"

#include <algorithm>
#include <cmath>

#include "core/linalg/kernel.h"
#include "core/linalg/triangular.h"

namespace denkai::linalg {
namespace {

/// A block of B^T B with four rows and two columns. Those past the end repeat the last.
[[gnu::always_inline]] inline void gram_block(MatrixView b, int row, int column,
                                              MatrixRef product) {
  const auto within = [&](int index) { return std::min(index, b.columns - 1); };
  const double* left = &b(0, column);
  const double* right = &b(0, within(column + 1));
  const double* first = &b(0, row);
  const double* second = &b(0, within(row + 1));
  const double* third = &b(0, within(row + 2));
  const double* fourth = &b(0, within(row + 3));
  double l1 = 0, l2 = 0, l3 = 0, l4 = 0, r1 = 0, r2 = 0, r3 = 0, r4 = 0;
#pragma omp simd reduction(+ : l1, l2, l3, l4, r1, r2, r3, r4)
  for (int q = 0; q < b.rows; ++q) {
    l1 += first[q] * left[q];
    l2 += second[q] * left[q];
    l3 += third[q] * left[q];
    l4 += fourth[q] * left[q];
    r1 += first[q] * right[q];
    r2 += second[q] * right[q];
    r3 += third[q] * right[q];
    r4 += fourth[q] * right[q];
  }
  const auto store = [&](int j, double a, double c, double d, double e) {
    product(row, j) = a;
    product(within(row + 1), j) = c;
    product(within(row + 2), j) = d;
    product(within(row + 3), j) = e;
  };
  store(column, l1, l2, l3, l4);
  store(within(column + 1), r1, r2, r3, r4);
}

/// Takes from column j what the first `count` columns of the factor account for.
[[gnu::always_inline]] inline void update_column(MatrixRef a, int j, int count) {
  double* target = &a(0, j);
  int k = 0;
  for (; k + 4 <= count; k += 4) {
    const double* first = &a(0, k);
    const double* second = &a(0, k + 1);
    const double* third = &a(0, k + 2);
    const double* fourth = &a(0, k + 3);
    const double f1 = first[j], f2 = second[j], f3 = third[j], f4 = fourth[j];
#pragma omp simd
    for (int i = j; i < a.rows; ++i) {
      target[i] -= f1 * first[i] + f2 * second[i] + f3 * third[i] + f4 * fourth[i];
    }
  }
  for (; k < count; ++k) add_scaled(-a(j, k), a.column(k).subspan(j), a.column(j).subspan(j));
}

}  // namespace

double largest_magnitude(std::span<const double> x) {
  double largest = 0;
  const std::size_t count = x.size();
#pragma omp simd reduction(max : largest)
  for (std::size_t i = 0; i < count; ++i) largest = std::max(largest, std::abs(x[i]));
  return largest;
}

DENKAI_KERNEL void gram(MatrixView b, MatrixRef product) {
  for (int j = 0; j < b.columns; j += 2) {
    for (int i = j; i < b.columns; i += 4) gram_block(b, i, j, product);
  }
}

DENKAI_KERNEL void add_product(MatrixView a, std::span<const double> x, std::span<double> y) {
  add_columns(a, x, y);
}

DENKAI_KERNEL Vector transposed_product(MatrixView a, std::span<const double> x) {
  Vector y(a.columns);
  subtract_dots(a, 0, x, y);
  for (double& entry : y) entry = -entry;
  return y;
}

void mirror(MatrixRef matrix) {
  for (int j = 0; j < matrix.columns; ++j) {
    for (int i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
}

DENKAI_KERNEL bool eliminate(MatrixRef matrix, int count) {
  for (int j = 0; j < matrix.columns; ++j) {
    update_column(matrix, j, std::min(j, count));
    if (j >= count) continue;
    if (!(matrix(j, j) > 0)) return false;
    const double scale = 1 / std::sqrt(matrix(j, j));
    for (double& entry : matrix.column(j).subspan(j)) entry *= scale;
  }
  return true;
}

}  // namespace denkai::linalg
