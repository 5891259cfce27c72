#pragma once

#include <algorithm>

#include "core/linalg/dense.h"

// The pieces of solves with small factors, whose entries may be floats. They are for kernels to
// inline.

namespace denkai::linalg {

/// Asks for numbers that are soon to be read in an order that the processor could not foresee.
template <class Number>
[[gnu::always_inline]] inline void prefetch(const Number* first, std::size_t count) {
  constexpr std::size_t most_bytes = 16384;
  for (std::size_t i = 0; i < std::min(count, most_bytes / sizeof(Number));
       i += 64 / sizeof(Number))
    __builtin_prefetch(first + i);
}

/// y += A x.
template <class Number>
[[gnu::always_inline]] inline void add_columns(MatrixSpan<const Number> a,
                                               std::span<const double> x, std::span<double> y) {
  int j = 0;
  for (; j + 4 <= a.columns; j += 4) {
    const double f1 = x[j], f2 = x[j + 1], f3 = x[j + 2], f4 = x[j + 3];
    if (f1 == 0 && f2 == 0 && f3 == 0 && f4 == 0) continue;
    const Number* first = &a(0, j);
    const Number* second = first + a.rows;
    const Number* third = second + a.rows;
    const Number* fourth = third + a.rows;
#pragma omp simd
    for (int i = 0; i < a.rows; ++i)
      y[i] += f1 * first[i] + f2 * second[i] + f3 * third[i] + f4 * fourth[i];
  }
  for (; j < a.columns; ++j) {
    const double factor = x[j];
    const Number* column = &a(0, j);
    if (factor == 0) continue;
#pragma omp simd
    for (int i = 0; i < a.rows; ++i) y[i] += factor * column[i];
  }
}

/// y -= A^T x, for the rows of A from `first_row` on.
template <class Number>
[[gnu::always_inline]] inline void subtract_dots(MatrixSpan<const Number> a, int first_row,
                                                 std::span<const double> x, std::span<double> y) {
  const int rows = a.rows - first_row;
  for (int j = 0; j < a.columns; j += 4) {
    const Number* first = &a(first_row, j);
    const Number* second = &a(first_row, std::min(j + 1, a.columns - 1));
    const Number* third = &a(first_row, std::min(j + 2, a.columns - 1));
    const Number* fourth = &a(first_row, std::min(j + 3, a.columns - 1));
    double s1 = 0, s2 = 0, s3 = 0, s4 = 0;
#pragma omp simd reduction(+ : s1, s2, s3, s4)
    for (int i = 0; i < rows; ++i) {
      s1 += first[i] * x[i];
      s2 += second[i] * x[i];
      s3 += third[i] * x[i];
      s4 += fourth[i] * x[i];
    }
    y[j] -= s1;
    if (j + 1 < a.columns) y[j + 1] -= s2;
    if (j + 2 < a.columns) y[j + 2] -= s3;
    if (j + 3 < a.columns) y[j + 3] -= s4;
  }
}

/// For a `b` whose first entries have only just been stored, one by one. A vector's load of those
/// would have to wait until they reached the cache.
template <class Number>
[[nodiscard, gnu::always_inline]] inline double fresh_dot(const Number* a,
                                                          std::span<const double> b) {
  const std::size_t fresh = std::min<std::size_t>(b.size(), 16);
  double sum = 0;
  if (b.size() > fresh) {
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = fresh; i < b.size(); ++i) sum += a[i] * b[i];
  }
  for (std::size_t i = fresh; i-- > 0;) sum += a[i] * b[i];
  return sum;
}

}  // namespace denkai::linalg
