#include "core/linalg/dense_product.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "core/linalg/kernel.h"

namespace denkai::linalg {
namespace {

/// The rows of a packed tile, and the columns that are updated at once.
constexpr int tile_rows = 24;
constexpr int strip = 4;
/// A tile of this depth fits the first cache, and a band of so many columns the second.
constexpr int most_depth = 128;
constexpr int band = 48;
/// Multiplications.
constexpr double least_shared_cost = 1e7;

/// Packed A and B^T, and the matrix from which A B is taken.
struct Product {
  const double* left = nullptr;
  const double* right = nullptr;
  int depth = 0;
  Strided<double> target;

  [[nodiscard]] bool is_square() const { return left == right; }
  [[nodiscard]] std::ptrdiff_t offset(int row) const {
    return std::ptrdiff_t{row / tile_rows} * tile_rows * depth + row % tile_rows;
  }
};

/// On `count` vectors of rows from i, and `columns` of the strip from j.
template <int width, int count>
[[gnu::always_inline]] inline void subtract_block(const Product& product, int i, int j,
                                                  int columns) {
  using Lanes [[gnu::vector_size(8 * width)]] = double;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template's argument would lose its attribute
  Lanes sums[strip][count] = {};
  const double* left = product.left + product.offset(i);
  const double* right = product.right + product.offset(j);
  for (int k = 0; k < product.depth; ++k, left += tile_rows, right += tile_rows) {
#pragma GCC unroll 3
    for (std::ptrdiff_t v = 0; v < count; ++v) {
      Lanes part;
      std::memcpy(&part, left + v * width, sizeof part);
#pragma GCC unroll 4
      for (int c = 0; c < strip; ++c) sums[c][v] += right[c] * part;
    }
  }
  const int room = product.is_square() ? count * width : product.target.rows - i;
#pragma GCC unroll 4
  for (int c = 0; c < strip; ++c) {
    if (c >= columns) break;
#pragma GCC unroll 3
    for (int v = 0; v < count; ++v) {
      double* const place = product.target.data + (j + c) * product.target.across + (i + v * width);
      if (v + 1 < count || room >= count * width) {
        Lanes part;
        std::memcpy(&part, place, sizeof part);
        part -= sums[c][v];
        std::memcpy(place, &part, sizeof part);
      } else {
        std::array<double, width> last;
        const Lanes sum = sums[c][v];
        std::memcpy(last.data(), &sum, sizeof last);
        for (int k = 0; k < room - v * width; ++k) place[k] -= last[k];
      }
    }
  }
}

template <int width>
[[gnu::always_inline]] inline void subtract_band(const Product& product, int first, int last) {
  const bool square = product.is_square();
  for (int top = square ? first : 0; top < product.target.rows; top += 3 * width) {
    const int bottom = std::min(top + 3 * width, product.target.rows);
    for (int j = first; j < (square ? std::min(last, bottom) : last); j += strip) {
      const int i = square ? std::max(top, j / width * width) : top;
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

void subtract(const Product& product, const Crew& crew) {
  const int columns = product.target.columns;
  const int bands = (columns + band - 1) / band;
  const auto on_band = [&](int b) {
    subtract_columns(product, b * band, std::min(columns, (b + 1) * band));
  };
  if (1.0 * product.target.rows * columns * product.depth > least_shared_cost) {
    crew.each(bands, on_band);
  } else {
    for (int b = 0; b < bands; ++b) on_band(b);
  }
}

/// Tile after tile of rows, each column after column. Copies whole vectors if `may_overshoot`.
DENKAI_KERNEL const double* pack(Strided<const double> a, bool may_overshoot,
                                 std::vector<double>& room) {
  const std::size_t entries = static_cast<std::size_t>(a.rows + tile_rows) * a.columns;
  if (room.size() < entries) room.resize(entries);
  double* to = room.data();
  for (int top = 0; top < a.rows; top += tile_rows) {
    const int height = std::min(tile_rows, a.rows - top);
    const bool by_vectors = a.down == 1 && (may_overshoot || height == tile_rows);
    for (int k = 0; k < a.columns; ++k, to += tile_rows) {
      if (by_vectors) {
        for (int i = 0; i < height; i += vector_lanes)
          std::memcpy(to + i, &a(top, k) + i, vector_lanes * sizeof(double));
      } else {
        for (int i = 0; i < height; ++i) to[i] = a(top + i, k);
      }
    }
  }
  return room.data();
}

/// Kept from call to call.
thread_local std::array<std::vector<double>, 2> packed;

}  // namespace

void subtract_product(Strided<const double> a, Strided<const double> b, Strided<double> c,
                      const Crew& crew) {
  for (int from = 0; from < a.columns && c.rows > 0 && c.columns > 0; from += most_depth) {
    const int depth = std::min(most_depth, a.columns - from);
    subtract({pack(a.part(0, from, c.rows, depth), false, packed[0]),
              pack(b.transposed().part(0, from, c.columns, depth), false, packed[1]), depth, c},
             crew);
  }
}

void subtract_square(Strided<const double> a, Strided<double> c, const Crew& crew) {
  for (int from = 0; from < a.columns && c.columns > 0; from += most_depth) {
    const int depth = std::min(most_depth, a.columns - from);
    const double* const both = pack(a.part(0, from, c.rows, depth), true, packed[0]);
    subtract({both, both, depth, c}, crew);
  }
}

}  // namespace denkai::linalg
