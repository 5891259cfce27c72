#include "core/bem3d/fitting.h"

#include <algorithm>

#include "core/constants.h"

namespace denkai::bem3d {
namespace {

constexpr int most_halvings = 8;
constexpr int size = Tile::most_terms;

using Grid = std::array<std::array<Vec3, size>, size>;
using Transform = std::array<std::array<double, size>, size>;

/// Chebyshev's extreme points, ascending.
double station(int k, int count) { return 0.5 - 0.5 * std::cos(pi * k / (count - 1)); }

/// From values there to the coefficients of his polynomials.
Transform to_chebyshev(int count) {
  Transform rows{};
  const auto half_at_ends = [&](int k) { return k == 0 || k == count - 1 ? 0.5 : 1; };
  for (int n = 0; n < count; ++n) {
    for (int k = 0; k < count; ++k) {
      rows[n][k] = 2 * half_at_ends(n) * half_at_ends(k) / (count - 1) *
                   std::cos(pi * n * (count - 1 - k) / (count - 1));
    }
  }
  return rows;
}

/// From those to the coefficients of powers.
Transform to_powers() {
  Transform rows{};
  rows[0][0] = rows[1][1] = 1;
  for (int n = 2; n < size; ++n) {
    for (int k = 0; k <= n; ++k) rows[k][n] = (k > 0 ? 2 * rows[k - 1][n - 1] : 0) - rows[k][n - 2];
  }
  return rows;
}

/// Of the leading rows and columns.
Grid transformed(const Transform& by, const Grid& grid, std::array<int, 2> counts) {
  Grid half{};
  Grid whole{};
  for (int i = 0; i < counts[0]; ++i) {
    for (int k = 0; k < counts[0]; ++k) {
      for (int j = 0; j < counts[1]; ++j) half[i][j] += by[i][k] * grid[k][j];
    }
    for (int j = 0; j < counts[1]; ++j) {
      for (int k = 0; k < counts[1]; ++k) whole[i][j] += by[j][k] * half[i][k];
    }
  }
  return whole;
}

/// The largest coefficient from this degree on, along one axis.
double tail_of(const Grid& grid, int axis, int degree) {
  double largest = 0;
  for (int n = degree; n < size; ++n) {
    for (int k = 0; k < size; ++k) {
      largest = std::max(largest, norm(axis == 0 ? grid[n][k] : grid[k][n]));
    }
  }
  return largest;
}

Outline half_of(const Outline& whole, int axis, int which) {
  Outline half = whole;
  half.ends[axis][1 - which] = {};
  half.at = [&whole, axis, which](Vec2 uv) {
    coordinate(uv, axis) = (coordinate(uv, axis) + which) / 2;
    return whole.at(uv);
  };
  return half;
}

class Fitter {
 public:
  Fitter(const geometry::Surface& surface, double accuracy, std::vector<Tile>& tiles)
      : surface_(surface), accuracy_(accuracy), tiles_(tiles) {}

  bool fit(const Outline& outline, int halvings) {
    Tile tile{.gradings = {Grading(outline.ends[0]), Grading(outline.ends[1])}};
    std::array<double, 2> excess = approximate(outline, tile);
    if (!measure(tile, excess)) return false;
    const int axis = excess[0] > excess[1] ? 0 : 1;
    if (excess[axis] > 1 && halvings < (excess[axis] > 100 ? most_halvings : most_halvings / 2)) {
      return fit(half_of(outline, axis, 0), halvings + 1) &&
             fit(half_of(outline, axis, 1), halvings + 1);
    }
    tiles_.push_back(std::move(tile));
    return true;
  }

 private:
  /// Returns what is left out along each axis, over what may be.
  std::array<double, 2> approximate(const Outline& outline, Tile& tile) const {
    static const Transform linear = to_chebyshev(2);
    static const Transform powers = to_powers();
    const int count = outline.bilinear ? 2 : size;
    Grid values{};
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        tile.box.add(values[i][j] = outline.at({station(i, count), station(j, count)}));
      }
    }
    const Grid series = transformed(outline.bilinear ? linear : full(), values, {count, count});
    const double allowed = accuracy_ * tile.box.diagonal() + 1e-14 * norm(series[0][0]);
    std::array<double, 2> excess{};
    for (int axis = 0; axis < 2; ++axis) {
      int& terms = tile.terms[axis] = count;
      while (terms > 2 && tail_of(series, axis, terms - 1) < allowed / 4) --terms;
      const double left = tail_of(series, axis, std::min(terms, size - 2));
      tile.misfit += 2 * left;
      excess[axis] = left / allowed;
    }
    const Grid polynomial = transformed(powers, series, tile.terms);
    for (int i = 0; i < tile.terms[0]; ++i) {
      for (int j = 0; j < tile.terms[1]; ++j) tile.coefficients.push_back(polynomial[i][j]);
    }
    tile.box = tile.box.grown(outline.bilinear ? 0 : 0.004 * tile.box.diagonal());
    return excess;
  }

  /// Quadrature takes the area's density for a polynomial, so that too must be near to one.
  bool measure(Tile& tile, std::array<double, 2>& excess) const {
    const int count = tile.flat() ? 2 : size;
    // Single facets of a rough surface may stand well askew.
    const double least_cosine = surface_.roughness() > 0 ? 0.5 : 0.9;
    Grid densities{};
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        const Vec2 uv{station(i, count), station(j, count)};
        const Spot spot = tile.at(uv);
        densities[i][j].x = norm(spot.vector_area());
        for (int axis = 0; axis < 2; ++axis) {
          tile.lengths[axis] = std::max(tile.lengths[axis], norm(spot.tangents[axis]));
        }
        const Vec2 inner = lerp(uv, {0.5, 0.5}, 0.01);
        if (!(dot(tile.normal(inner), surface_.level(tile.at(inner).point).normal) >
              least_cosine)) {
          return false;
        }
      }
    }
    if (tile.flat()) return true;
    const Grid series = transformed(full(), densities, {size, size});
    for (int axis = 0; axis < 2; ++axis) {
      excess[axis] = std::max(excess[axis], tail_of(series, axis, size - 4) /
                                                (0.3 * std::sqrt(accuracy_) * series[0][0].x));
    }
    return true;
  }

  static const Transform& full() {
    static const Transform rows = to_chebyshev(size);
    return rows;
  }

  const geometry::Surface& surface_;
  double accuracy_;
  std::vector<Tile>& tiles_;
};

}  // namespace

void Outline::mind_corner(int u_end, int v_end, const End& point, bool vertex) {
  End& first = ends[0][u_end];
  End& second = ends[1][v_end];
  if (!point.singular() || first.collapsed || second.collapsed) return;
  if (!vertex && (first.weight > 0 || second.weight > 0)) return;
  if (!vertex && point.weight == 0 && (first.singular() || second.singular())) return;
  for (End* side : {&first, &second}) {
    if (!side->singular()) *side = point.beside();
  }
}

bool fit_tiles(Outline outline, const geometry::Surface& surface, double accuracy,
               std::vector<Tile>& tiles) {
  const Vec3 middle = outline.at({0.5, 0.5});
  const Vec3 facing = cross(outline.at({0.51, 0.5}) - middle, outline.at({0.5, 0.51}) - middle);
  if (dot(facing, surface.level(middle).normal) < 0) {
    std::swap(outline.ends[0], outline.ends[1]);
    outline.at = [before = std::move(outline.at)](Vec2 uv) { return before({uv.y, uv.x}); };
  }
  return Fitter(surface, accuracy, tiles).fit(outline, 0);
}

}  // namespace denkai::bem3d
