#pragma once

#include <array>
#include <vector>

#include "core/geometry/plane.h"
#include "core/linalg/dense.h"
#include "core/model/settings.h"

// The hierarchical basis on the reference triangle (Beuchler and Schoeberl): integrated Legendre
// polynomials on the sides, and their products with Jacobi polynomials inside. Functions are
// numbered by degree: the three vertices', then for each degree the sides' three and the inner
// ones.
namespace denkai::fem {

using geometry::Vec2;
using model::max_order;

constexpr int function_count(int order) { return (order + 1) * (order + 2) / 2; }
constexpr int inner_count(int order) { return order < 3 ? 0 : function_count(order - 3); }
constexpr int side_function(int degree, int side) { return function_count(degree - 1) + side; }
/// `i` runs from 0 to `degree` - 3.
constexpr int inner_function(int degree, int i) { return function_count(degree - 1) + 3 + i; }

inline constexpr int max_functions = function_count(max_order);

/// A value, and its derivatives by the reference coordinates.
struct Jet {
  double value = 0;
  Vec2 slopes;
};

using Shapes = std::array<Jet, max_functions>;

/// On its side, where x runs from -1 to 1, the function of degree n has the derivative P_(n-1)(x).
[[nodiscard]] Shapes shapes_at(Vec2 reference, int order);

/// The basis of one order at the points of a rule that is exact to degree 2 `order` + 2.
struct Table {
  std::vector<Vec2> points;
  std::vector<double> weights;
  /// A row for each point, and a column for each function.
  linalg::Matrix values;
  linalg::Matrix du;
  linalg::Matrix dv;
  /// The transposes of du, dv and the values.
  std::array<linalg::Matrix, 3> by_point;
  /// Of each function.
  linalg::Vector integrals;
  /// The integrals of du du, du dv + dv du and dv dv over each pair of functions.
  std::array<linalg::Matrix, 3> products;
};

/// A table past `max_order` has no more functions, and no products.
inline constexpr int max_rule = max_order + 3;
inline constexpr int max_points = (max_rule + 2) * (max_rule + 2);

/// Thread-safe.
[[nodiscard]] const Table& table_for(int order);

}  // namespace denkai::fem
