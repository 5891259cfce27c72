#include "core/linalg/dense_lu.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/linalg/dense_product.h"
#include "core/linalg/kernel.h"

namespace denkai::linalg {
namespace {

/// So few columns are not worth a product.
constexpr int narrow = 8;

template <class Number>
Strided<Number> strided(MatrixSpan<Number> a) {
  return {a.data, a.rows, a.columns, a.rows};
}

int half_of(int size) { return padded(size / 2); }

/// Of the factors: L is below the diagonal and has ones on it; U^T is lower too.
enum class Triangle { l, l_transposed, u_transposed };

DENKAI_KERNEL void substitute_narrow(Strided<const double> t, Triangle which, Strided<double> b) {
  const int n = t.rows;
  const bool backward = which == Triangle::l_transposed;
  for (int step = 0; step < n; ++step) {
    const int i = backward ? n - 1 - step : step;
    const double factor = which == Triangle::u_transposed ? 1 / t(i, i) : 1;
    for (int j = 0; j < b.columns; ++j) {
      double* const x = &b(0, j);
      double left = x[i];
      for (int k = backward ? i + 1 : 0; k < (backward ? n : i); ++k) left -= t(i, k) * x[k];
      x[i] = factor * left;
    }
  }
}

/// Solves T X = B in place, where `t` is already transposed as `which` says.
void substitute(Strided<const double> t, Triangle which, Strided<double> b, const Crew& crew) {
  const int n = t.rows;
  if (n <= narrow) return substitute_narrow(t, which, b);
  // The half that is solved first, and the other: their first rows, and their sizes.
  std::pair first{0, half_of(n)};
  std::pair second{half_of(n), n - half_of(n)};
  if (which == Triangle::l_transposed) std::swap(first, second);
  const auto rows_of = [&](std::pair<int, int> half) {
    return b.part(half.first, 0, half.second, b.columns);
  };
  const auto block = [&](std::pair<int, int> rows, std::pair<int, int> columns) {
    return t.part(rows.first, columns.first, rows.second, columns.second);
  };
  substitute(block(first, first), which, rows_of(first), crew);
  subtract_product(block(second, first), rows_of(first).view(), rows_of(second), crew);
  substitute(block(second, second), which, rows_of(second), crew);
}

/// Each row from the first is exchanged with the one that lies its pivot's number of rows below.
void exchange(std::span<const int> pivots, Strided<double> a) {
  for (int j = 0; j < a.columns; ++j) {
    double* row = &a(0, j);
    for (const int pivot : pivots) {
      std::swap(row[pivot], *row);
      ++row;
    }
  }
}

DENKAI_KERNEL bool factorize_narrow(Strided<double> a, std::span<int> pivots) {
  for (int j = 0; j < a.columns; ++j) {
    const std::span<double> column(&a(j, j), a.rows - j);
    const double largest = largest_magnitude(column);
    const auto pivot =
        std::ranges::find_if(column, [&](double entry) { return std::abs(entry) == largest; });
    if (largest == 0 || pivot == column.end()) return false;
    pivots[j] = static_cast<int>(pivot - column.begin());
    exchange(pivots.subspan(j, 1), a.part(j, 0, a.rows - j, a.columns));
    const double inverse = 1 / column[0];
    for (double& entry : column.subspan(1)) entry *= inverse;
    for (int k = j + 1; k < a.columns; ++k)
      add_scaled(-a(j, k), column.subspan(1), {&a(j, k) + 1, column.size() - 1});
  }
  return true;
}

/// Toledo's recursion, on a matrix that is no wider than high.
bool factorize(Strided<double> a, std::span<int> pivots, const Crew& crew) {
  if (a.columns <= narrow) return factorize_narrow(a, pivots);
  const int left = half_of(a.columns);
  const int right = a.columns - left;
  const Strided<double> beside = a.part(0, left, left, right);
  const Strided<double> below = a.part(left, 0, a.rows - left, left);
  const Strided<double> rest = a.part(left, left, a.rows - left, right);
  if (!factorize(a.part(0, 0, a.rows, left), pivots.first(left), crew)) return false;
  exchange(pivots.first(left), beside);
  substitute(a.part(0, 0, left, left).view(), Triangle::l, beside, crew);
  subtract_product(below.view(), beside.view(), rest, crew);
  if (!factorize(rest, pivots.subspan(left), crew)) return false;
  exchange(pivots.subspan(left), below);
  return true;
}

DENKAI_KERNEL void solve_by_columns(MatrixView a, std::span<double> x) {
  for (int j = 0; j < a.columns; ++j)
    add_scaled(-x[j], a.column(j).subspan(j + 1), x.subspan(j + 1));
  for (int j = a.columns - 1; j >= 0; --j) add_scaled(-(x[j] /= a(j, j)), a.column(j).first(j), x);
}

DENKAI_KERNEL void solve_by_rows(MatrixView a, std::span<double> x) {
  for (int j = 0; j < a.columns; ++j) x[j] = (x[j] - dot(a.column(j).first(j), x)) / a(j, j);
  for (int j = a.columns - 1; j >= 0; --j)
    x[j] -= dot(a.column(j).subspan(j + 1), x.subspan(j + 1));
}

}  // namespace

DenseLu::DenseLu(Matrix matrix, const Crew& crew)
    : factors_(std::move(matrix)), scales_(factors_.view().rows), pivots_(scales_.size()) {
  const MatrixRef a = factors_.ref();
  for (int j = 0; j < a.columns; ++j) {
    for (int i = 0; i < a.rows; ++i) scales_[i] = std::max(scales_[i], std::abs(a(i, j)));
  }
  for (double& largest : scales_) largest = largest > 0 ? std::ldexp(1, -std::ilogb(largest)) : 1;
  for (int j = 0; j < a.columns; ++j) scale(a.column(j));
  singular_ = !factorize(strided(a), pivots_, crew);
}

void DenseLu::scale(std::span<double> b) const {
  for (std::size_t i = 0; i < b.size(); ++i) b[i] *= scales_[i];
}

void DenseLu::restore(std::span<double> x) const {
  for (std::size_t i = x.size(); i-- > 0;) std::swap(x[i], x[i + pivots_[i]]);
  scale(x);
}

Vector DenseLu::solve(Vector b) const {
  scale(b);
  for (std::size_t i = 0; i < b.size(); ++i) std::swap(b[i], b[i + pivots_[i]]);
  solve_by_columns(factors_.view(), b);
  return b;
}

Vector DenseLu::solve_transposed(Vector b) const {
  solve_by_rows(factors_.view(), b);
  restore(b);
  return b;
}

Matrix DenseLu::inverse_rows(int count) const {
  Matrix rows(factors_.view().rows, count);
  for (int j = 0; j < count; ++j) rows(j, j) = 1;
  for (const Triangle which : {Triangle::u_transposed, Triangle::l_transposed})
    substitute(strided(factors_.view()).transposed(), which, strided(rows.ref()), {});
  for (int j = 0; j < count; ++j) restore(rows.ref().column(j));
  return rows;
}

}  // namespace denkai::linalg
