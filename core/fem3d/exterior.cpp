#include "core/fem3d/exterior.h"

#include "core/linalg/legendre.h"

namespace denkai::fem3d {

Exterior::Exterior(const Space& space) : space_(space) {
  const Basis& basis = space.basis();
  const int count = space.radial_modes() + 1;
  for (int opposite = 0; opposite < 4; ++opposite) {
    const auto degree_of = [&](const Mode& mode) {
      return std::max(basis.modes()[mode.surface].degree, mode.radial - 1);
    };
    for (int m = 0; m < basis.size() * count; ++m) {
      if (basis.modes()[m / count].on_facet(opposite))
        modes_[opposite].push_back({m / count, m % count});
    }
    std::ranges::stable_sort(modes_[opposite], {}, degree_of);
    for (const Mode& mode : modes_[opposite]) {
      patterns_[opposite].corners.push_back(basis.modes()[mode.surface].corners());
      patterns_[opposite].degrees.push_back(degree_of(mode));
    }
  }

  for (linalg::Matrix& matrix : radial_) matrix.reset(count, count);
  Vector legendre(count + 1);
  Vector g(count, 1);
  Vector slopes(count, 1);
  for (const auto [s, weight] : linalg::gauss(count + 1)) {
    linalg::legendre(2 * s - 1, legendre);
    for (int k = 1; k < count; ++k) {
      g[k] = (legendre[k + 1] - legendre[k - 1]) / (4 * k + 2) / s;
      slopes[k] = legendre[k];
    }
    for (int k = 0; k < count * count; ++k) {
      const int i = k % count;
      const int j = k / count;
      radial_[0](i, j) += weight * g[i] * g[j];
      radial_[1](i, j) += weight * g[i] * slopes[j];
      radial_[2](i, j) += weight * slopes[i] * slopes[j];
    }
  }
}

std::vector<int> Exterior::dofs(int element, int opposite) const {
  std::vector<int> found;
  for (const auto [surface, radial] : modes_[opposite]) {
    const int dof = space_.dofs(element)[surface];
    found.push_back(radial == 0 ? dof : space_.exterior(dof, radial));
  }
  return found;
}

/// At the point y / s, the gradient of N(y) f(s) is s^2 (g a - f' b). Here a is the gradient of N
/// when that is constant along rays, and b is N times the normal, over the normal's product with y.
void Exterior::stiffness(int element, int opposite, linalg::MatrixRef matrix) const {
  const int n = space_.basis().size();
  const Mat3& k = space_.model().assembly.media[0].k;
  std::vector<int> own;
  for (int m = 0; m < n; ++m) {
    if (space_.basis().modes()[m].on_facet(opposite)) own.push_back(m);
  }
  std::array<linalg::Matrix, 3> surface{{{n, n}, {n, n}, {n, n}}};
  std::vector<Vec3> a(n);
  std::vector<Vec3> b(n);
  space_.mesh().shape(element).for_each_spot(
      space_.basis().facet_rule(opposite), [&](const Spot& spot) {
        const double height = dot(spot.normal, spot.position);
        for (const int m : own) {
          const Vec3 gradient = spot.pull * spot.slopes[m];
          a[m] = gradient - dot(gradient, spot.position) / height * spot.normal;
          b[m] = spot.values[m] / height * spot.normal;
        }
        const double weight = spot.weight * std::abs(height);
        for (const int j : own) {
          const Vec3 flux_a = weight * (k * a[j]);
          const Vec3 flux_b = weight * (k * b[j]);
          for (const int i : own) {
            surface[0](i, j) += dot(a[i], flux_a);
            surface[1](i, j) += dot(a[i], flux_b);
            surface[2](i, j) += dot(b[i], flux_b);
          }
        }
      });
  const std::vector<Mode>& modes = modes_[opposite];
  for (int column = 0; column < matrix.columns; ++column) {
    const auto [j, q] = modes[column];
    for (int row = 0; row < matrix.rows; ++row) {
      const auto [i, p] = modes[row];
      matrix(row, column) =
          surface[0](i, j) * radial_[0](p, q) - surface[1](i, j) * radial_[1](p, q) -
          surface[1](j, i) * radial_[1](q, p) + surface[2](i, j) * radial_[2](p, q);
    }
  }
}

Vector Exterior::applied(int element, int opposite) const {
  const model3d::Assembly& assembly = space_.model().assembly;
  const Shape shape = space_.mesh().shape(element);
  Vector values;
  for (const auto [surface, radial] : modes_[opposite]) {
    // A magnetic potential's level is never shown, and would only cost digits.
    const Vec3 origin = surface < 4 && !assembly.magnetic ? assembly.origin : Vec3{};
    values.push_back(
        radial > 0 ? 0 : -dot(*assembly.applied_field, shape.coefficient(surface) + origin));
  }
  return values;
}

}  // namespace denkai::fem3d
