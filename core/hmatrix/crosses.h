#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/linalg/dense.h"

namespace denkai::hmatrix {

using linalg::Vector;

/// A column times a row.
struct Cross {
  Vector column;
  Vector row;
  /// Its norm over that of the whole sum.
  double share = 0;
};

/// Writes one row, or one column, of a matrix.
using Line = std::function<void(int, std::span<double>)>;

/// Bebendorf's adaptive cross approximation: crosses whose sum misses the matrix by about
/// `accuracy` of its Frobenius norm. Before it stops, it tries rows and columns that they hardly
/// reach, as a matrix with blocks of zeros would fool it.
[[nodiscard]] std::vector<Cross> find_crosses(int rows, int columns, const Line& row,
                                              const Line& column, double accuracy);

}  // namespace denkai::hmatrix
