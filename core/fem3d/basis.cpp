#include "core/fem3d/basis.h"

#include <bit>
#include <memory>
#include <mutex>

#include "core/geometry/bisection.h"
#include "core/linalg/dense_lu.h"
#include "core/linalg/legendre.h"
#include "core/model/settings.h"

namespace denkai::fem3d {
namespace {

constexpr std::array<std::array<int, 2>, 6> metric_entries{
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

/// A polynomial's value and slope.
struct Jet {
  double value = 0;
  Vec3 slope;

  friend Jet operator+(const Jet& a, const Jet& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Jet operator-(const Jet& a, const Jet& b) {
    return {a.value - b.value, a.slope - b.slope};
  }
  friend Jet operator*(double s, const Jet& a) { return {s * a.value, s * a.slope}; }
  friend Jet operator*(const Jet& a, const Jet& b) {
    return {a.value * b.value, a.value * b.slope + b.value * a.slope};
  }
};

/// t^n P_n(x / t), of Jacobi's polynomials with the weight (1 - x)^a.
Jet jacobi(int n, double a, const Jet& x, const Jet& t) {
  Jet before{1};
  Jet now = n == 0 ? before : 0.5 * ((a + 2) * x + a * t);
  for (int k = 2; k <= n; ++k) {
    const double c = 2 * k + a;
    const Jet next = (c - 1) * (c * (c - 2) * x + a * a * t) * now -
                     2 * (k + a - 1) * (k - 1) * c * t * t * before;
    before = now;
    now = 1 / (2 * k * (k + a) * (c - 2)) * next;
  }
  return now;
}

Jet evaluate(const Basis::Mode& mode, const std::array<Jet, 4>& lambda) {
  std::array<Jet, 4> own;
  int count = 0;
  for (int k = 0; k < 4; ++k) {
    if ((mode.corners() >> k & 1U) != 0) own[count++] = lambda[k];
  }
  if (count == 1) return own[0];
  // The integral of Legendre's polynomial.
  Jet sum = own[0] + own[1];
  const Jet along = own[1] - own[0];
  int degree = mode.parts[0];
  Jet product = jacobi(degree, 0, along, sum) - sum * sum * jacobi(degree - 2, 0, along, sum);
  for (int k = 2; k < count; ++k) {
    product = product * own[k] *
              jacobi(mode.parts[k - 1] - 1, 2 * degree - 1, own[k] - sum, own[k] + sum);
    sum = sum + own[k];
    degree += mode.parts[k - 1];
  }
  return product;
}

/// Those within (0, 1), ascending.
template <class Polynomial>
Vector roots_of(const Polynomial& polynomial) {
  const auto positive = [&](double t) { return polynomial(t) > 0; };
  constexpr int brackets = 997;
  Vector roots;
  for (int k = 0; k < brackets; ++k) {
    const double from = 1.0 * k / brackets;
    const double to = (k + 1.0) / brackets;
    if (positive(from) != positive(to)) roots.push_back(geometry::bisect(from, to, positive));
  }
  return roots;
}

/// Gauss's rule on [0, 1] with the weight (1 - t)^a.
std::vector<linalg::Node> gauss_jacobi(int points, int a) {
  const auto at = [&](double t) { return jacobi(points, a, {2 * t - 1, {2, 0, 0}}, {1}); };
  std::vector<linalg::Node> rule;
  for (const double t : roots_of([&](double own) { return at(own).value; }))
    rule.push_back({t, 1 / (t * (1 - t) * std::pow(at(t).slope.x, 2))});
  return rule;
}

/// On [0, 1], with both ends.
Vector lobatto_points(int order) {
  Vector points = roots_of([&](double t) {
    return jacobi(order, 0, {2 * t - 1, {1, 0, 0}}, {1}).slope.x;
  });
  points.insert(points.begin(), 0);
  points.push_back(1);
  return points;
}

}  // namespace

linalg::Matrix inverse_of(linalg::Matrix matrix, int size) {
  const linalg::DenseLu factors(std::move(matrix));
  linalg::Matrix inverse(size, size);
  for (int j = 0; j < size; ++j) {
    Vector column(size);
    column[j] = 1;
    std::ranges::copy(factors.solve(std::move(column)), &inverse(0, j));
  }
  return inverse;
}

const Basis& Basis::of(int order) {
  static std::array<std::unique_ptr<const Basis>, model::max_order_3d + 1> made;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  if (!made.at(order)) made[order].reset(new Basis(order));
  return *made[order];
}

Basis::Basis(int order) : order_(order) {
  std::array<int, entities.size()> counts{};
  const auto add = [&](int entity, int degree, std::array<int, 3> parts) {
    modes_.push_back({entity, counts[entity]++, degree, parts});
  };
  for (int corner = 0; corner < 4; ++corner) add(corner, 1, {});
  for (int degree = 2; degree <= order; ++degree) {
    for (int edge = first_edge; edge < first_facet; ++edge) add(edge, degree, {degree});
    for (int i = 2; i < degree; ++i) {
      for (int facet = 0; facet < 4; ++facet) add(first_facet + facet, degree, {i, degree - i});
      for (int j = 1; i + j < degree; ++j) add(first_facet + 4, degree, {i, j, degree - i - j});
    }
  }
  volume_rule_ = make_rule(order + 1, -1);
  fine_rule_ = make_rule(order + 3, -1);
  for (int facet = 0; facet < 4; ++facet) facet_rules_[facet] = make_rule(order + 2, facet);
  make_lattice();
  make_stiffness();
}

int Basis::modes_per(int dimension) const {
  int count = 1;
  for (int k = 1; k <= dimension; ++k) count = count * (order_ - k) / k;
  return count;
}

Table Basis::tabulate(std::vector<Barycentric> places) const {
  Table table{.modes = size(), .places = std::move(places)};
  for (const Barycentric& at : table.places) {
    const std::array<Jet, 4> lambda{
        {{at[0], {-1, -1, -1}}, {at[1], {1, 0, 0}}, {at[2], {0, 1, 0}}, {at[3], {0, 0, 1}}}};
    for (const Mode& mode : modes_) {
      const Jet own = evaluate(mode, lambda);
      table.values.push_back(own.value);
      table.slopes.push_back(own.slope);
    }
  }
  return table;
}

/// Stroud's conical product.
Table Basis::make_rule(int points, int facet) const {
  const std::vector<linalg::Node> heights =
      facet < 0 ? gauss_jacobi(points, 2) : std::vector<linalg::Node>{{0, 1}};
  const std::vector<linalg::Node> rows = gauss_jacobi(points, 1);
  std::vector<Barycentric> places;
  Vector weights;
  for (const linalg::Node& w : heights) {
    for (const linalg::Node& v : rows) {
      for (const linalg::Node& u : linalg::gauss(points)) {
        const double rest = (1 - w.t) * (1 - v.t);
        Barycentric& at =
            places.emplace_back(Barycentric{rest * (1 - u.t), rest * u.t, (1 - w.t) * v.t, w.t});
        if (facet >= 0) std::rotate(at.begin() + facet, at.begin() + 3, at.end());
        weights.push_back(u.weight * v.weight * w.weight);
      }
    }
  }
  Table table = tabulate(std::move(places));
  table.facet = facet;
  table.weights = std::move(weights);
  return table;
}

void Basis::make_lattice() {
  const Vector along = lobatto_points(order_);
  std::vector<Barycentric> places;
  for (const Mode& mode : modes_) {
    // The entity's later corners take their steps from the mode's parts, and its first the rest.
    std::array<int, 4> steps{order_};
    const int count = std::popcount(mode.corners());
    for (int k = 1; k < count; ++k) steps[0] -= steps[k] = mode.parts[k - 1] - (k == 1 ? 1 : 0);
    double lack = 1;
    for (const int own : steps) lack -= along[own];
    Barycentric& at = places.emplace_back();
    for (int k = 0, next = 0; k < 4; ++k) {
      if ((mode.corners() >> k & 1U) != 0) at[k] = along[steps[next++]] + lack / count;
    }
  }
  lattice_ = tabulate(std::move(places));
  linalg::Matrix values(size(), size());
  for (int k = 0; k < size() * size(); ++k) values(k / size(), k % size()) = lattice_.values[k];
  interpolation_ = inverse_of(std::move(values), size());
  for (int i = 0; i < size(); ++i) {
    for (int j = 0; j < size(); ++j) {
      if ((modes_[j].corners() & ~modes_[i].corners()) != 0) interpolation_(i, j) = 0;
    }
  }
}

void Basis::make_stiffness() {
  const int n = size();
  stiffness_.reset(n * n, metric_entries.size());
  for (int q = 0; q < volume_rule_.size(); ++q) {
    const std::span slopes =
        std::span(volume_rule_.slopes).subspan(static_cast<std::size_t>(q) * n, n);
    for (int m = 0; m < std::ssize(metric_entries); ++m) {
      const auto [a, b] = metric_entries[m];
      for (int k = 0; k < n * n; ++k) {
        const Vec3 row = slopes[k % n];
        const Vec3 column = slopes[k / n];
        stiffness_(k, m) +=
            volume_rule_.weights[q] * (row[a] * column[b] + (a == b ? 0 : row[b] * column[a]));
      }
    }
  }
}

void Basis::stiffness(const Mat3& metric, linalg::MatrixRef matrix) const {
  std::array<double, metric_entries.size()> factors{};
  for (std::size_t m = 0; m < factors.size(); ++m)
    factors[m] = metric[metric_entries[m][0]][metric_entries[m][1]];
  const std::span all(matrix.data, static_cast<std::size_t>(size()) * size());
  std::ranges::fill(all, 0);
  linalg::add_product(stiffness_.view(), factors, all);
}

}  // namespace denkai::fem3d
