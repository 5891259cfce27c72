#include "core/fem/element.h"

#include <algorithm>

namespace denkai::fem {
namespace {

/// The weights on the derivatives by reference coordinates that do what these do on the gradient.
Vec2 pulled_back(Vec2 weights, const Point& point) {
  return {dot(weights, point.image.gradient({1, 0})), dot(weights, point.image.gradient({0, 1}))};
}

}  // namespace

Element::Element(const Space& space, int t) : device_(&space.device()), map_(space.mesh().map(t)) {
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
  return u;
}

Point Element::side_point(int side, double t, double weight) const {
  Point at = point(mesh::on_reference_side(side, t));
  const Vec2 along = at.image.along(mesh::reference_side(side));
  at.measure = weight * norm(along) * device_->weight(at.image.position);
  at.normal = -left_of(unit(along));
  return at;
}

Weights Element::evaluate(const Restriction& u, const Point& point) const {
  const Shapes shapes = shapes_at(point.reference, degree_);
  Jet sum;
  for (int i = 0; i < size_; ++i) {
    const double coefficient = signs_[i] * u.coefficients[i];
    sum.value += coefficient * shapes[functions_[i]].value;
    sum.slopes += coefficient * shapes[functions_[i]].slopes;
  }
  return {sum.value, point.image.gradient(sum.slopes)};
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
  // At the tip of a cusp there is a value, but no gradient.
  const Vec2 on_slopes = weights.gradient == Vec2{} ? Vec2{} : pulled_back(weights.gradient, point);
  for (int i = 0; i < size_; ++i) {
    const Jet& shape = shapes[functions_[i]];
    load[unknowns_[i]] += signs_[i] * (weights.value * shape.value + dot(on_slopes, shape.slopes));
  }
}

Point Element::area_point(const Table& table, std::size_t q) const {
  Point at = point(table.points[q]);
  at.measure =
      table.weights[q] * std::abs(at.image.determinant() * device_->weight(at.image.position));
  return at;
}

std::vector<Point> Element::area_points() const {
  const Table& table = table_for(degree_);
  std::vector<Point> points;
  points.reserve(table.points.size());
  for (std::size_t q = 0; q < table.points.size(); ++q) {
    points.push_back(area_point(table, q));
  }
  return points;
}

std::vector<Vec2> Element::gradients(const Restriction& u, const std::vector<Point>& points) const {
  const Table& table = table_for(degree_);
  Vector du(points.size());
  Vector dv(points.size());
  for (int i = 0; i < size_; ++i) {
    linalg::add_scaled(signs_[i] * u.coefficients[i], table.du.view().column(functions_[i]), du);
    linalg::add_scaled(signs_[i] * u.coefficients[i], table.dv.view().column(functions_[i]), dv);
  }
  std::vector<Vec2> result(points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    result[q] = points[q].image.gradient({du[q], dv[q]});
  }
  return result;
}

void Element::scatter(const std::vector<Weights>& weights, const std::vector<Point>& points,
                      Vector& load) const {
  const Table& table = table_for(degree_);
  Vector values(points.size());
  Vector du(points.size());
  Vector dv(points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    const Vec2 on_slopes = pulled_back(weights[q].gradient, points[q]);
    values[q] = weights[q].value;
    du[q] = on_slopes.x;
    dv[q] = on_slopes.y;
  }
  for (int i = 0; i < size_; ++i) {
    const int f = functions_[i];
    load[unknowns_[i]] += signs_[i] * (linalg::dot(values, table.values.view().column(f)) +
                                       linalg::dot(du, table.du.view().column(f)) +
                                       linalg::dot(dv, table.dv.view().column(f)));
  }
}

void Element::add_source(double density, Vector& load) const {
  // No estimate would see the error in a total, so a curved area is always integrated to rounding.
  constexpr int enough_points = 10;
  if (!map_.affine() && degree_ + 2 < enough_points) {
    const Table& table = table_for(enough_points - 2);
    for (std::size_t q = 0; q < table.points.size(); ++q) {
      const Point at = area_point(table, q);
      scatter({density * at.measure * scale() * scale(), {}}, at, load);
    }
    return;
  }
  const std::vector<Point> points = area_points();
  std::vector<Weights> weights;
  weights.reserve(points.size());
  for (const Point& at : points) weights.push_back({density * at.measure * scale() * scale(), {}});
  scatter(weights, points, load);
}

}  // namespace denkai::fem
