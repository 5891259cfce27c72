#include "core/fem/element.h"

#include <algorithm>

namespace denkai::fem {
namespace {

/// No estimate would see the error in a total, so this rule integrates one to rounding.
constexpr int rule_for_totals = 8;

/// The weights on the derivatives by reference coordinates that do what these do on the gradient.
Vec2 pulled_back(Vec2 weights, const Point& point) {
  return {dot(weights, point.image.gradient({1, 0})), dot(weights, point.image.gradient({0, 1}))};
}

}  // namespace

Element::Element(const Space& space, int t)
    : device_(&space.device()),
      region_(&device_->regions[space.mesh()[t].region]),
      map_(space.mesh().map(t)),
      swirls_(device_->swirls()),
      has_extras_(space.has_extras(t)),
      takes_up_(space.takes_up(t)) {
  const mesh::Triangle& triangle = space.mesh()[t];
  const std::array<int, 6>& blocks = space.blocks(t);
  for (int degree = 3; degree <= triangle.order; ++degree) {
    for (int i = 0; i <= degree - 3; ++i) {
      add(inner_function(degree, i), space.inner_start(t) + size_, 1);
    }
  }
  inner_ = size_;
  for (int k = 0; k < 3; ++k) add(k, blocks[k], 1);
  for (int side = 0; side < 3; ++side) {
    // A side's functions run from its lower vertex to its higher.
    const bool backward = triangle.vertices[side] > triangle.vertices[mesh::next(side)];
    const int first = space.block_starts()[blocks[3 + side]];
    side_starts_[side] = size_;
    side_orders_[side] = space.width(blocks[3 + side]) + 1;
    degree_ = std::max(degree_, side_orders_[side]);
    for (int degree = 2; degree <= side_orders_[side]; ++degree) {
      add(side_function(degree, side), first + degree - 2, backward && degree % 2 == 1 ? -1 : 1);
    }
  }
  const bool total = region_->ring || (!map_.affine() && region_->carries_current());
  rule_ = std::max(degree_, total ? rule_for_totals : 0);
}

Element Element::with_rule(int rule) const {
  Element other = *this;
  other.rule_ = rule;
  return other;
}

void Element::add(int function, int unknown, double sign) {
  functions_[size_] = function;
  unknowns_[size_] = unknown;
  signs_[size_++] = sign;
}

Restriction Element::restrict(const Vector& coefficients) const {
  Restriction u;
  u.level = coefficients[unknowns_[vertex(0)]];
  for (int i = 0; i < size_; ++i) u.coefficients[i] = coefficients[unknowns_[i]];
  for (int k = 0; k < 3; ++k) u.coefficients[vertex(k)] -= u.level;
  if (drive() >= 0) u.drive = coefficients[drive()];
  std::ranges::copy(extras(u.drive, u.level, swirls_ || takes_up_), &u.coefficients[size_]);
  return u;
}

Point Element::side_point(int side, double t, double weight) const {
  Point at = point(mesh::on_reference_side(side, t));
  const Vec2 along = at.image.along(mesh::reference_side(side));
  at.measure = weight * norm(along) * device_->weight(at.image.position);
  at.normal = -left_of(unit(along));
  return at;
}

Vec2 Element::gradient_of(const Jet& sum, const Point& point) const {
  const Vec2 plain = point.image.gradient(sum.slopes);
  return swirls_ ? lever(point) * plain + Vec2{2 * scale() * sum.value, 0} : plain;
}

Weights Element::on_sum(const Weights& weights, const Point& point) const {
  // At the tip of a cusp there is a value, but no gradient.
  const Vec2 on_slopes = weights.gradient == Vec2{} ? Vec2{} : pulled_back(weights.gradient, point);
  if (!swirls_) return {weights.value, on_slopes};
  return {lever(point) * weights.value + 2 * scale() * weights.gradient.x,
          lever(point) * on_slopes};
}

Weights Element::evaluate(const Restriction& u, const Point& point) const {
  const Shapes shapes = shapes_at(point.reference, degree_);
  Jet sum;
  for (int i = 0; i < size_; ++i) {
    const double coefficient = signs_[i] * u.coefficients[i];
    sum.value += coefficient * shapes[functions_[i]].value;
    sum.slopes += coefficient * shapes[functions_[i]].slopes;
  }
  sum.value += u.level;
  return {lever(point) * sum.value, gradient_of(sum, point)};
}

std::vector<Point> Element::gradient_stencil(Vec2 reference) const {
  constexpr double nearest = 0.02;
  const std::array<double, 3> reaches{reference.x + reference.y, 1 - reference.x, 1 - reference.y};
  const int k = static_cast<int>(std::ranges::min_element(reaches) - reaches.begin());
  const Vec2 tip = mesh::reference_corners[k];
  if (map_.affine() || reaches[k] >= nearest ||
      map_(tip).determinant() > 0.02 * map_(mesh::reference_center).determinant()) {
    return {point(reference)};
  }
  // Lagrange's formula, on Chebyshev points of the ray from the tip.
  const Vec2 ray =
      reaches[k] > 1e-9 ? (reference - tip) / reaches[k] : 1.5 * (mesh::reference_center - tip);
  const int count = degree_ + 2;
  const auto node = [&](int i) {
    return std::lerp(nearest, 1.0, (1 - std::cos(pi * i / (count - 1))) / 2);
  };
  std::vector<Point> stencil;
  for (int i = 0; i < count; ++i) {
    Point& at = stencil.emplace_back(point(tip + node(i) * ray));
    for (int j = 0; j < count; ++j) {
      if (j != i) at.measure *= (reaches[k] - node(j)) / (node(i) - node(j));
    }
  }
  return stencil;
}

Vec2 Element::gradient(const Restriction& u, Vec2 reference) const {
  Vec2 sum;
  for (const Point& at : gradient_stencil(reference)) sum += at.measure * evaluate(u, at).gradient;
  return sum / scale();
}

void Element::scatter(const Weights& weights, const Point& point, Vector& load) const {
  const Shapes shapes = shapes_at(point.reference, degree_);
  const Weights on = on_sum(weights, point);
  for (int i = 0; i < size_; ++i) {
    const Jet& shape = shapes[functions_[i]];
    load[unknowns_[i]] += signs_[i] * (on.value * shape.value + dot(on.gradient, shape.slopes));
  }
}

std::vector<Point> Element::area_points() const {
  const Table& table = table_for(rule_);
  const mesh::TriangleMap::Image corner = map_({});
  std::vector<Point> points(table.points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    Point& at = points[q];
    at.reference = table.points[q];
    at.image = map_.affine() ? corner : map_(at.reference);
    if (map_.affine()) at.image.position += scale() * corner.along(at.reference);
    at.measure =
        table.weights[q] * std::abs(at.image.determinant() * device_->weight(at.image.position));
  }
  return points;
}

Vector Element::combine(const Restriction& u, const linalg::Matrix& matrix) const {
  Local amounts{};
  for (int i = 0; i < size_; ++i) amounts[functions_[i]] = signs_[i] * u.coefficients[i];
  Vector sums(matrix.view().rows);
  linalg::add_product(matrix.view(), amounts, sums);
  return sums;
}

std::vector<Vec2> Element::gradients(const Restriction& u, const std::vector<Point>& points) const {
  const Table& table = table_for(rule_);
  const Vector du = combine(u, table.du);
  const Vector dv = combine(u, table.dv);
  const Vector values = swirls_ ? combine(u, table.values) : Vector{};
  std::vector<Vec2> result(points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    result[q] = gradient_of({swirls_ ? values[q] + u.level : 0, {du[q], dv[q]}}, points[q]);
  }
  return result;
}

Vector Element::slips(const Restriction& u, const std::vector<Point>& points) const {
  Vector values = combine(u, table_for(rule_).values);
  for (std::size_t q = 0; q < points.size(); ++q) {
    values[q] = lever(points[q]) * (values[q] + u.coefficients[size_ + 1]) -
                u.coefficients[size_] * region_->profile(points[q].image.position);
  }
  return values;
}

Local Element::work(const std::vector<Weights>& weights, const std::vector<Point>& points) const {
  const Table& table = table_for(rule_);
  std::array<Vector, 3> on;
  on.fill(Vector(points.size()));
  for (std::size_t q = 0; q < points.size(); ++q) {
    const Weights here = on_sum(weights[q], points[q]);
    on[0][q] = here.value;
    on[1][q] = here.gradient.x;
    on[2][q] = here.gradient.y;
  }
  Local sums{};
  for (int k = 0; const linalg::Matrix* matrix : {&table.values, &table.du, &table.dv}) {
    const Vector& own = on[k++];
    if (std::ranges::all_of(own, [](double weight) { return weight == 0; })) continue;
    const linalg::MatrixView used{matrix->view().data, matrix->view().rows,
                                  function_count(degree_)};
    const Vector products = linalg::transposed_product(used, own);
    for (int i = 0; i < size_; ++i) sums[i] += signs_[i] * products[functions_[i]];
  }
  return sums;
}

void Element::scatter(const std::vector<Weights>& weights, const std::vector<Point>& points,
                      Vector& load) const {
  const Local sums = work(weights, points);
  for (int i = 0; i < size_; ++i) load[unknowns_[i]] += sums[i];
}

void Element::add_source(double density, Vector& load) const {
  if (map_.affine() && !device_->axisymmetric) {
    const double total =
        density * device_->depth * std::abs(map_({}).determinant()) * scale() * scale();
    const Vector& integrals = table_for(rule_).integrals;
    for (int i = 0; i < size_; ++i)
      load[unknowns_[i]] += signs_[i] * total * integrals[functions_[i]];
    return;
  }
  if (!map_.affine() && rule_ < rule_for_totals) {
    with_rule(rule_for_totals).add_source(density, load);
    return;
  }
  const std::vector<Point> points = area_points();
  std::vector<Weights> weights;
  weights.reserve(points.size());
  for (const Point& at : points) {
    weights.push_back(
        {density * region_->profile(at.image.position) * at.measure * scale() * scale(), {}});
  }
  scatter(weights, points, load);
}

}  // namespace denkai::fem
