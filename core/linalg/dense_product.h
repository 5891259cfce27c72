#pragma once

#include <cstddef>

#include "core/parallel.h"

// Products of matrices, laid out as Goto and van de Geijn's are. BLAS will not serve: most here are
// too small to repay a call, and Debian's can either be called from two threads or start none of
// its own, but not both.
namespace denkai::linalg {

/// A part of a matrix, with any steps from row to row and from column to column.
template <class Number>
struct Strided {
  Number* data = nullptr;
  int rows = 0;
  int columns = 0;
  std::ptrdiff_t across = 0;
  std::ptrdiff_t down = 1;

  Number& operator()(int i, int j) const { return data[i * down + j * across]; }
  [[nodiscard]] Strided part(int row, int column, int height, int width) const {
    return {data + row * down + column * across, height, width, across, down};
  }
  [[nodiscard]] Strided transposed() const { return {data, columns, rows, down, across}; }
  [[nodiscard]] Strided<const Number> view() const { return {data, rows, columns, across, down}; }
};

/// The doubles in the widest vector.
inline constexpr int vector_lanes = 8;

/// So many rows, and more up to a whole vector.
[[nodiscard]] constexpr int padded(int rows) {
  return (rows + vector_lanes - 1) / vector_lanes * vector_lanes;
}

// In both, the target's rows are next to each other, and the result does not depend on the threads.
// They throw Cancelled.

/// C -= A B.
void subtract_product(Strided<const double> a, Strided<const double> b, Strided<double> c,
                      const Crew& crew);

/// Takes the first columns of A A^T from C, on and below the diagonal. It reads both down to their
/// padded rows, and spoils those of C, and up to a vector above its diagonal.
void subtract_square(Strided<const double> a, Strided<double> c, const Crew& crew);

}  // namespace denkai::linalg
