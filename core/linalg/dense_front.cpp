#include "core/linalg/dense_front.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/linalg/kernel.h"

// The product is laid out as in Goto and van de Geijn's matrix multiplication. BLAS will not serve:
// most fronts are too small to repay a call, and the serial OpenBLAS cannot be called from two
// threads.

namespace denkai::linalg {
namespace {

constexpr int lanes = DenseFront::lanes;
/// The rows of a tile of the packed columns, and the columns that are updated at once.
constexpr int tile_rows = 24;
constexpr int strip = 4;
/// A tile of this depth fits the first cache, and a band of so many columns the second.
constexpr int most_depth = 128;
constexpr int band = 48;
/// Multiplications.
constexpr double least_shared_cost = 1e7;

/// Packed columns A, and the matrix from which A A^T is taken.
struct Product {
  const double* packed = nullptr;
  int depth = 0;
  int rows = 0;
  double* target = nullptr;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] const double* row(int i) const {
    return packed + std::ptrdiff_t{i / tile_rows} * tile_rows * depth + i % tile_rows;
  }
};

/// On `count` vectors of rows from i, and `columns` of the strip from j.
template <int width, int count>
[[gnu::always_inline]] inline void subtract_block(const Product& product, int i, int j,
                                                  int columns) {
  using Lanes [[gnu::vector_size(8 * width)]] = double;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template's argument would lose its attribute
  Lanes sums[strip][count] = {};
  const double* left = product.row(i);
  const double* right = product.row(j);
  for (int k = 0; k < product.depth; ++k, left += tile_rows, right += tile_rows) {
#pragma GCC unroll 3
    for (std::ptrdiff_t v = 0; v < count; ++v) {
      Lanes part;
      std::memcpy(&part, left + v * width, sizeof part);
#pragma GCC unroll 4
      for (int c = 0; c < strip; ++c) sums[c][v] += right[c] * part;
    }
  }
#pragma GCC unroll 4
  for (int c = 0; c < strip; ++c) {
    if (c >= columns) break;
#pragma GCC unroll 3
    for (std::ptrdiff_t v = 0; v < count; ++v) {
      double* const place = product.target + (j + c) * product.stride + i + v * width;
      Lanes part;
      std::memcpy(&part, place, sizeof part);
      part -= sums[c][v];
      std::memcpy(place, &part, sizeof part);
    }
  }
}

template <int width>
[[gnu::always_inline]] inline void subtract_band(const Product& product, int first, int last) {
  for (int top = first; top < product.rows; top += 3 * width) {
    const int bottom = std::min(top + 3 * width, product.rows);
    for (int j = first; j < std::min(last, bottom); j += strip) {
      const int i = std::max(top, j / width * width);
      if (bottom - i > 2 * width) {
        subtract_block<width, 3>(product, i, j, last - j);
      } else if (bottom - i > width) {
        subtract_block<width, 2>(product, i, j, last - j);
      } else {
        subtract_block<width, 1>(product, i, j, last - j);
      }
    }
  }
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] void subtract_by_eights(const Product& product, int first, int last) {
  subtract_band<8>(product, first, last);
}

[[gnu::target("avx2,fma")]] void subtract_by_fours(const Product& product, int first, int last) {
  subtract_band<4>(product, first, last);
}
#endif

void subtract_columns(const Product& product, int first, int last) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return subtract_by_eights(product, first, last);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return subtract_by_fours(product, first, last);
#endif
  subtract_band<2>(product, first, last);
}

/// Copies whole vectors, and so may read past the last row.
DENKAI_KERNEL void pack(const double* from, std::ptrdiff_t stride, int rows, int depth,
                        double* to) {
  for (int top = 0; top < rows; top += tile_rows) {
    const int height = std::min(tile_rows, rows - top);
    for (int k = 0; k < depth; ++k, to += tile_rows) {
      for (int i = 0; i < height; i += lanes)
        std::memcpy(to + i, from + k * stride + top + i, lanes * sizeof(double));
    }
  }
}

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
  stride_ = (size / lanes + 2) * lanes | lanes;  // an odd number of cache lines
  const auto entries = static_cast<std::size_t>(size * stride_);
  if (room_ < entries) {
    values_.reset();
    values_ = allocate<double>(room_ = entries + entries / 2);
  }
  if (size < 4 * tile_rows) {
    std::fill_n(values_.get(), entries, 0);
    return;
  }
  // Vectors reach only a little above the diagonal.
  for (int j = 0; j < size; ++j)
    std::fill(column(j) + std::max(j - tile_rows, 0), column(j) + stride_, 0);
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
  if (last == middle) return;
  subtract({column(first) + middle, static_cast<int>(stride_), middle - first}, middle, last, crew);
}

void DenseFront::subtract_square(MatrixView a) { subtract(a, 0, size_, {}); }

void DenseFront::subtract(MatrixView a, int middle, int last, const Crew& crew) {
  const int rows = size_ - middle;
  const int columns = last - middle;
  const int bands = (columns + band - 1) / band;
  for (int from = 0; from < a.columns; from += most_depth) {
    const int depth = std::min(most_depth, a.columns - from);
    const std::size_t entries = static_cast<std::size_t>(rows + tile_rows) * depth;
    if (packed_.size() < entries) packed_.resize(entries);
    pack(&a(0, from), a.rows, rows, depth, packed_.data());
    const Product product{packed_.data(), depth, rows, column(middle) + middle, stride_};
    const auto on_band = [&](int b) {
      subtract_columns(product, b * band, std::min(columns, (b + 1) * band));
    };
    if (1.0 * rows * columns * depth > least_shared_cost) {
      crew.each(bands, on_band);
    } else {
      for (int b = 0; b < bands; ++b) on_band(b);
    }
  }
}

}  // namespace denkai::linalg
