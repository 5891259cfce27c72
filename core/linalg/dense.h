#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace denkai::linalg {

using Vector = std::vector<double>;

/// A matrix stored by columns in memory that someone else owns.
template <class Number>
struct MatrixSpan {
  Number* data = nullptr;
  int rows = 0;
  int columns = 0;

  Number& operator()(int i, int j) const { return data[i + std::ptrdiff_t{rows} * j]; }
  [[nodiscard]] std::span<Number> column(int j) const {
    return {&(*this)(0, j), static_cast<std::size_t>(rows)};
  }
};

using MatrixView = MatrixSpan<const double>;
using MatrixRef = MatrixSpan<double>;

class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns) { reset(rows, columns); }

  /// Fills it with zeros, keeping its memory.
  void reset(int rows, int columns) {
    rows_ = rows;
    columns_ = columns;
    values_.assign(static_cast<std::size_t>(rows) * columns, 0);
  }

  [[nodiscard]] MatrixRef ref() { return {values_.data(), rows_, columns_}; }
  [[nodiscard]] MatrixView view() const { return {values_.data(), rows_, columns_}; }
  double& operator()(int i, int j) { return ref()(i, j); }
  double operator()(int i, int j) const { return view()(i, j); }

 private:
  int rows_ = 0;
  int columns_ = 0;
  Vector values_;
};

[[nodiscard]] inline double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

[[nodiscard]] inline double norm(std::span<const double> x) { return std::sqrt(dot(x, x)); }

[[nodiscard]] double largest_magnitude(std::span<const double> x);

/// y += factor x, over the length of x.
inline void add_scaled(double factor, std::span<const double> x, std::span<double> y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

/// Sets the lower triangle of `product` to that of B^T B.
void gram(MatrixView b, MatrixRef product);

/// y += A x.
void add_product(MatrixView a, std::span<const double> x, std::span<double> y);

[[nodiscard]] Vector transposed_product(MatrixView a, std::span<const double> x);

/// Copies the lower triangle onto the upper.
void mirror(MatrixRef matrix);

/// Cholesky's method on the lower triangle, stopped after `count` columns. They then hold the
/// factor, and the rest the Schur complement. False where a pivot is not positive.
[[nodiscard]] bool eliminate(MatrixRef matrix, int count);

}  // namespace denkai::linalg
