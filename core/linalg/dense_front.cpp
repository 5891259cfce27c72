#include "core/linalg/dense_front.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/linalg/kernel.h"

namespace denkai::linalg {
namespace {

/// The columns that are factorised without a product.
constexpr int strip = 4;
/// A smaller front is zeroed whole.
constexpr int least_halved = 96;

/// Cholesky's method on a few columns, from their diagonal down.
DENKAI_KERNEL bool factorize_strip(double* corner, std::ptrdiff_t stride, int rows, int columns) {
  // The small triangle goes first, so that each row below it is visited once.
  std::array<std::array<double, strip>, strip> lower{};
  for (int j = 0; j < columns; ++j) {
    for (int i = j; i < columns; ++i) {
      double entry = corner[j * stride + i];
      for (int k = 0; k < j; ++k) entry -= lower[i][k] * lower[j][k];
      if (i == j && !(entry > 0)) return false;
      corner[j * stride + i] = lower[i][j] = i == j ? 1 / std::sqrt(entry) : entry * lower[j][j];
    }
  }
  using Lanes [[gnu::vector_size(32)]] = double;
  for (int i = columns; i < rows; i += 4) {
    Lanes done[strip] = {};  // NOLINT(modernize-avoid-c-arrays)
#pragma GCC unroll 4
    for (int j = 0; j < strip; ++j) {
      if (j >= columns) break;
      Lanes part;
      std::memcpy(&part, corner + j * stride + i, sizeof part);
      for (int k = 0; k < j; ++k) part -= lower[j][k] * done[k];
      done[j] = lower[j][j] * part;
      std::memcpy(corner + j * stride + i, &done[j], sizeof part);
    }
  }
  return true;
}

}  // namespace

void DenseFront::reset(int size) {
  size_ = size;
  stride_ =
      (size / vector_lanes + 2) * vector_lanes | vector_lanes;  // an odd number of cache lines
  const auto entries = static_cast<std::size_t>(size * stride_);
  if (room_ < entries) {
    values_.reset();
    values_ = allocate<double>(room_ = entries + entries / 2);
  }
  if (size < least_halved) {
    std::fill_n(values_.get(), entries, 0);
    return;
  }
  // Vectors reach only a little above the diagonal.
  for (int j = 0; j < size; ++j)
    std::fill(column(j) + std::max(j - vector_lanes, 0), column(j) + stride_, 0);
}

bool DenseFront::eliminate(int count, const Crew& crew) {
  if (!factorize(0, count, crew)) return false;
  update(0, count, size_, crew);
  return true;
}

bool DenseFront::factorize(int first, int last, const Crew& crew) {
  if (last - first <= strip)
    return factorize_strip(column(first) + first, stride_, size_ - first, last - first);
  const int middle = first + (last - first + strip) / (2 * strip) * strip;
  if (!factorize(first, middle, crew)) return false;
  update(first, middle, last, crew);
  return factorize(middle, last, crew);
}

void DenseFront::update(int first, int middle, int last, const Crew& crew) {
  const int rows = size_ - middle;
  linalg::subtract_square(whole().part(middle, first, rows, middle - first).view(),
                          whole().part(middle, middle, rows, last - middle), crew);
}

void DenseFront::subtract_square(MatrixView a) {
  linalg::subtract_square({a.data, size_, a.columns, a.rows}, whole(), {});
}

}  // namespace denkai::linalg
