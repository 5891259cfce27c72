#include "core/bem3d/fairing.h"

#include <utility>
#include <vector>

#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

using geometry::Vec2;
using geometry::Vec3;

constexpr int path_samples = 32;
constexpr int lift_samples = 14;

/// The polynomials up to a degree that vanish at 0 and 1, orthonormal. They are Gegenbauer's of
/// order 5/2, times a parabola.
std::vector<double> bubbles(double t, int degree) {
  std::vector<double> values;
  double before = 0;
  double own = t * (1 - t);
  for (int n = 0; n + 2 <= degree; ++n) {
    values.push_back(own *
                     std::sqrt(144.0 * (2 * n + 5) / ((n + 1) * (n + 2) * (n + 3) * (n + 4))));
    before = std::exchange(own, ((2 * n + 5) * (2 * t - 1) * own - (n + 4) * before) / (n + 1));
  }
  return values;
}

std::vector<double> bubbles(Vec2 uv, int degree) {
  std::vector<double> products;
  const std::vector<double> across = bubbles(uv.y, degree);
  for (const double first : bubbles(uv.x, degree)) {
    for (const double second : across) products.push_back(first * second);
  }
  return products;
}

void add(Vec3 sample, const std::vector<double>& shares, std::vector<Vec3>& terms) {
  terms.resize(shares.size());
  for (std::size_t k = 0; k < shares.size(); ++k) terms[k] += shares[k] * sample;
}

Vec3 sum_of(const std::vector<Vec3>& terms, const std::vector<double>& shares) {
  Vec3 sum;
  for (std::size_t k = 0; k < shares.size(); ++k) sum += shares[k] * terms[k];
  return sum;
}

}  // namespace

Path faired(const Path& path, int degree) {
  const Vec3 from = path(0);
  const Vec3 to = path(1);
  std::vector<Vec3> terms;
  for (const auto [t, weight] : linalg::gauss(path_samples)) {
    add(weight * (path(t) - lerp(from, to, t)), bubbles(t, degree), terms);
  }
  return [=](double t) { return lerp(from, to, t) + sum_of(terms, bubbles(t, degree)); };
}

Lift faired(const Lift& lift, int degree) {
  std::vector<Vec3> terms;
  for (const auto [u, u_weight] : linalg::gauss(lift_samples)) {
    for (const auto [v, v_weight] : linalg::gauss(lift_samples)) {
      add(u_weight * v_weight * lift({u, v}), bubbles(Vec2{u, v}, degree), terms);
    }
  }
  return [=](Vec2 uv) { return sum_of(terms, bubbles(uv, degree)); };
}

}  // namespace denkai::bem3d
