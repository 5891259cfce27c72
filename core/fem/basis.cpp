#include "core/fem/basis.h"

#include <mutex>

#include "core/linalg/dense_product.h"
#include "core/linalg/legendre.h"

namespace denkai::fem {
namespace {

Jet operator+(const Jet& a, const Jet& b) { return {a.value + b.value, a.slopes + b.slopes}; }
Jet operator-(const Jet& a, const Jet& b) { return {a.value - b.value, a.slopes - b.slopes}; }
Jet operator*(double s, const Jet& a) { return {s * a.value, s * a.slopes}; }
Jet operator*(const Jet& a, const Jet& b) {
  return {a.value * b.value, a.value * b.slopes + b.value * a.slopes};
}

/// Makes t^n L_n(x / t) for n = 2, 3, ..., with x = b - a and t = a + b. As a multiple of a b, each
/// vanishes exactly on the other two sides.
void fill_side(const Jet& a, const Jet& b, int side, int order, Shapes& shapes) {
  const Jet x = b - a;
  const Jet t_squared = (a + b) * (a + b);
  Jet before;
  Jet current = -2 * (a * b);
  for (int n = 2; n <= order; ++n) {
    shapes[side_function(n, side)] = current;
    current = (2.0 * n - 1) / (n + 1) * (x * current) - (n - 2.0) / (n + 1) * (t_squared * before);
    before = shapes[side_function(n, side)];
  }
}

/// The first side's function of degree i, times c P_j^(2i-1, 0)(2c - 1).
void fill_inner(const Jet& c, int i, int order, Shapes& shapes) {
  const double alpha = 2 * i - 1;
  const Jet x{2 * c.value - 1, 2 * c.slopes};
  Jet before;
  Jet current = c * shapes[side_function(i, 0)];
  for (int j = 0; i + j < order; ++j) {
    shapes[inner_function(i + j + 1, j)] = current;
    const double s = 2 * j + alpha;
    const double lead = 1 / (2 * (j + 1) * (j + alpha + 1) * s);
    const Jet factor = lead * (s + 1) * (s * (s + 2) * x + Jet{alpha * alpha, {}});
    current = factor * current - lead * 2 * j * (j + alpha) * (s + 2) * before;
    before = shapes[inner_function(i + j + 1, j)];
  }
}

/// The integrals of (a du + b dv) squared.
linalg::Matrix square(const Table& table, double a, double b) {
  const linalg::MatrixView du = table.du.view();
  linalg::Matrix weighted(du.rows, du.columns);
  for (int q = 0; q < du.rows; ++q) {
    const double root = std::sqrt(table.weights[q]);
    for (int f = 0; f < du.columns; ++f)
      weighted(q, f) = root * (a * du(q, f) + b * table.dv(q, f));
  }
  linalg::Matrix product(du.columns, du.columns);
  linalg::gram(weighted.view(), product.ref());
  linalg::mirror(product.ref());
  return product;
}

Table make_table(int order) {
  Table table;
  const std::vector<linalg::Node>& rule = linalg::gauss(order + 2);
  for (const linalg::Node& v : rule) {
    for (const linalg::Node& u : rule) {
      table.points.push_back({u.t * (1 - v.t), v.t});
      table.weights.push_back(u.weight * v.weight * (1 - v.t));
    }
  }
  const int points = static_cast<int>(table.points.size());
  const int degree = std::min(order, max_order);
  const int functions = function_count(degree);
  table.values = table.du = table.dv = linalg::Matrix(points, functions);
  table.by_point.fill(linalg::Matrix(linalg::padded(functions), points));
  for (int q = 0; q < points; ++q) {
    const Shapes shapes = shapes_at(table.points[q], degree);
    for (int f = 0; f < functions; ++f) {
      table.values(q, f) = table.by_point[2](f, q) = shapes[f].value;
      table.du(q, f) = table.by_point[0](f, q) = shapes[f].slopes.x;
      table.dv(q, f) = table.by_point[1](f, q) = shapes[f].slopes.y;
    }
  }
  table.integrals = linalg::transposed_product(table.values.view(), table.weights);
  if (order > degree) return table;
  table.products = {square(table, 1, 0), square(table, 1, 1), square(table, 0, 1)};
  for (int f = 0; f < functions; ++f) {
    for (const int pure : {0, 2}) {
      linalg::add_scaled(-1, table.products[pure].view().column(f),
                         table.products[1].ref().column(f));
    }
  }
  return table;
}

}  // namespace

Shapes shapes_at(Vec2 reference, int order) {
  Shapes shapes;
  shapes[0] = {1 - reference.x - reference.y, {-1, -1}};
  shapes[1] = {reference.x, {1, 0}};
  shapes[2] = {reference.y, {0, 1}};
  for (int side = 0; side < 3; ++side) {
    fill_side(shapes[side], shapes[(side + 1) % 3], side, order, shapes);
  }
  for (int i = 2; i < order; ++i) fill_inner(shapes[2], i, order, shapes);
  return shapes;
}

const Table& table_for(int order) {
  static std::array<Table, max_rule + 1> tables;
  static std::array<std::once_flag, max_rule + 1> made;
  std::call_once(made.at(order), [&] { tables[order] = make_table(order); });
  return tables[order];
}

}  // namespace denkai::fem
