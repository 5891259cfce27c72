#include "core/bem/far_field.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <mutex>

#include "core/constants.h"
#include "core/linalg/kernel.h"
#include "core/linalg/legendre.h"

namespace denkai::bem {
namespace {

constexpr int lanes = 8;
using Lanes = std::array<double, lanes>;

struct TargetBatch {
  /// The last one fills what lanes are left.
  explicit TargetBatch(std::span<const Target* const> targets) {
    for (std::size_t i = 0; i < lanes; ++i) {
      const Target& target = *targets[std::min(i, targets.size() - 1)];
      anchor_x[i] = target.place.anchor.real();
      anchor_y[i] = target.place.anchor.imag();
      offset_x[i] = target.place.offset.real();
      offset_y[i] = target.place.offset.imag();
      value[i] = target.value;
      slope_x[i] = target.slope.real();
      slope_y[i] = target.slope.imag();
    }
  }

  Lanes anchor_x, anchor_y, offset_x, offset_y, value, slope_x, slope_y;
};

/// For each node, the coefficients of w, w^2, ... in its W, where w = half / (z - center).
struct Expansion {
  using Terms = std::array<Complex, max_terms>;
  std::array<Terms, max_points> single{};
  std::array<Terms, max_points> dipole{};
};

Expansion expand(const Arc& arc, const Basis& basis) {
  Expansion expansion;
  for (const auto [at, weight] : linalg::gauss(28)) {
    const double t = 2 * at - 1;
    const Complex shape = arc.shape(t);
    Expansion::Terms single;
    Expansion::Terms dipole;
    Complex power = weight / pi;
    const Complex turned = Complex(0, 1) * arc.shape_slope(t);
    for (int n = 0; n < max_terms; ++n) {
      dipole[n] = turned * power;
      power *= shape;
      single[n] = power * (1.0 / (n + 1));
    }
    const Series densities = basis.densities(t);
    for (int j = 0; j < basis.size(); ++j) {
      for (int n = 0; n < max_terms; ++n) {
        expansion.single[j][n] += densities[j] * single[n];
        expansion.dipole[j][n] += densities[j] * basis.weight(j) * dipole[n];
      }
    }
  }
  return expansion;
}

/// All straight panels of one degree share theirs.
const Expansion& straight_expansion(const Arc& arc, int points) {
  static std::array<std::unique_ptr<Expansion>, max_points + 1> known;
  static std::array<std::once_flag, max_points + 1> made;
  std::call_once(made[points], [&] {
    known[points] = std::make_unique<Expansion>(expand(arc, Basis::with(points)));
  });
  return *known[points];
}

/// What each target reads of the logarithm and of each power of w.
struct Powers {
  Lanes logarithm;
  int count = 0;
  std::array<Lanes, max_terms> real;
  std::array<Lanes, max_terms> imaginary;
  std::array<bool, lanes> near;
};

[[gnu::always_inline]] inline void raise(const Element& element, const TargetBatch& batch,
                                         Powers& powers) {
  const Place& center = element.arc.center();
  const Complex per_half = inverse(element.arc.half());
  const double hx = per_half.real();
  const double hy = per_half.imag();
  Lanes wx, wy, bx, by, squares;
#pragma omp simd
  for (int i = 0; i < lanes; ++i) {
    const double dx =
        (batch.anchor_x[i] - center.anchor.real()) + (batch.offset_x[i] - center.offset.real());
    const double dy =
        (batch.anchor_y[i] - center.anchor.imag()) + (batch.offset_y[i] - center.offset.imag());
    const double x = dx * hx - dy * hy;
    const double y = dx * hy + dy * hx;
    squares[i] = x * x + y * y;
    const double scale = 1 / (squares[i] < near_radii * near_radii ? 1e300 : squares[i]);
    wx[i] = x * scale;
    wy[i] = -y * scale;
    // The slope over (z - center).
    const double sx = batch.slope_x[i] * hx - batch.slope_y[i] * hy;
    const double sy = batch.slope_x[i] * hy + batch.slope_y[i] * hx;
    bx[i] = sx * wx[i] - sy * wy[i];
    by[i] = sx * wy[i] + sy * wx[i];
  }
  double least = 1e300;
  for (int i = 0; i < lanes; ++i) {
    powers.near[i] = squares[i] < near_radii * near_radii;
    const bool reads_value = batch.value[i] != 0 && !powers.near[i];
    const double logarithm = reads_value ? element.log_radius + std::log(squares[i]) / 2 : 0;
    powers.logarithm[i] = (batch.value[i] * logarithm + bx[i]) * (-1 / (2 * pi));
    if (powers.near[i]) wx[i] = wy[i] = 0;
    least = powers.near[i] ? least : std::min(least, squares[i]);
  }
  powers.count = terms_for(1 / least);
  Lanes px = wx;
  Lanes py = wy;
  for (int n = 0; n < powers.count; ++n) {
#pragma omp simd
    for (int i = 0; i < lanes; ++i) {
      const double fx = batch.value[i] - (n + 1) * bx[i];
      const double fy = -(n + 1) * by[i];
      powers.real[n][i] = px[i] * fx - py[i] * fy;
      powers.imaginary[n][i] = px[i] * fy + py[i] * fx;
      const double next = px[i] * wx[i] - py[i] * wy[i];
      py[i] = px[i] * wy[i] + py[i] * wx[i];
      px[i] = next;
    }
  }
}

DENKAI_KERNEL std::vector<int> sum_series(const Element& element, const Expansion& expansion,
                                          std::span<const Target* const> targets,
                                          linalg::MatrixRef single, linalg::MatrixRef dipole) {
  std::vector<int> near;
  Powers powers;
  for (int row = 0; row < single.rows; row += lanes) {
    raise(element, TargetBatch(targets.subspan(row)), powers);
    const int count = std::min(lanes, single.rows - row);
    for (int j = 0; j < element.points; ++j) {
      Lanes of_single = powers.logarithm;
      Lanes of_dipole{};
      for (int n = 0; n < powers.count; ++n) {
        const Complex a = expansion.single[j][n];
        const Complex b = expansion.dipole[j][n];
#pragma omp simd
        for (int i = 0; i < lanes; ++i) {
          of_single[i] += a.real() * powers.real[n][i] - a.imag() * powers.imaginary[n][i];
          of_dipole[i] += b.real() * powers.real[n][i] - b.imag() * powers.imaginary[n][i];
        }
      }
      if (count == lanes) {
        std::copy_n(of_single.begin(), lanes, &single(row, j));
        std::copy_n(of_dipole.begin(), lanes, &dipole(row, j));
      } else {
        std::copy_n(of_single.begin(), count, &single(row, j));
        std::copy_n(of_dipole.begin(), count, &dipole(row, j));
      }
    }
    for (int i = 0; i < count; ++i) {
      if (powers.near[i]) near.push_back(row + i);
    }
  }
  return near;
}

}  // namespace

int terms_for(double ratio_squared) {
  const double halvings = std::max(-std::ilogb(ratio_squared) - 1, 1);
  return std::min(max_terms, 1 + static_cast<int>(106 / halvings));
}

std::vector<int> fill_far(const Element& element, std::span<const Target* const> targets,
                          linalg::MatrixRef single, linalg::MatrixRef dipole) {
  const Arc& arc = element.arc;
  return arc.straight()
             ? sum_series(element, straight_expansion(arc, element.points), targets, single, dipole)
             : sum_series(element, expand(arc, element.basis()), targets, single, dipole);
}

}  // namespace denkai::bem
