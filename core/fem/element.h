#pragma once

#include <array>
#include <vector>

#include "core/fem/basis.h"
#include "core/fem/space.h"

namespace denkai::fem {

using linalg::Vector;

/// A number for each of an element's functions, and for two extra ones: its drive, and a constant.
using Local = std::array<double, max_functions + 2>;

/// A function's coefficients on one element. Its value at the first vertex is kept apart, so that a
/// high potential costs its gradient no digits.
struct Restriction {
  double level = 0;
  double drive = 0;
  Local coefficients;
};

/// A point of an element. Tiny elements would overflow, so gradients here are multiplied by the
/// element's scale, and lengths divided by it.
struct Point {
  Vec2 reference;
  mesh::TriangleMap::Image image;
  /// The quadrature weight in space, the depth or circumference included.
  double measure = 1;
  /// On a side: outward, of unit length.
  Vec2 normal;
};

/// The weights that an integrand gives to a function's value and to its gradient.
struct Weights {
  double value = 0;
  Vec2 gradient;
};

/// The functions on one triangle: first the inner ones by degree, then the vertices', then each
/// side's by degree.
///
/// Round an axis, a vector potential is r times a sum of them, which is then smooth on the axis
/// too. Values and gradients here are always the potential's.
class Element {
 public:
  Element(const Space& space, int t);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int inner() const { return inner_; }
  /// The highest, which a side may have.
  [[nodiscard]] int degree() const { return degree_; }
  /// The order whose table it integrates by.
  [[nodiscard]] int rule() const { return rule_; }
  [[nodiscard]] Element with_rule(int rule) const;
  [[nodiscard]] Element finer() const { return with_rule(rule_ + max_rule - max_order); }
  [[nodiscard]] const model::Device& device() const { return *device_; }
  [[nodiscard]] const model::Region& region() const { return *region_; }
  /// The unknown of its solid conductor, or -1.
  [[nodiscard]] int drive() const { return region_->solid; }
  /// What a sum of its functions is multiplied by.
  [[nodiscard]] double lever(const Point& point) const {
    return swirls_ ? point.image.position.x : 1;
  }
  [[nodiscard]] bool swirls() const { return swirls_; }
  /// With the extra functions, if a constant has an energy.
  [[nodiscard]] int matrix_size() const { return size_ + (has_extras_ ? 2 : 0); }
  [[nodiscard]] int vertex(int k) const { return inner_ + k; }
  [[nodiscard]] int side_order(int side) const { return side_orders_[side]; }
  [[nodiscard]] int on_side(int side, int degree) const { return side_starts_[side] + degree - 2; }

  /// Function i is `sign(i)` times the reference function `function(i)`.
  [[nodiscard]] int function(int i) const { return functions_[i]; }
  [[nodiscard]] double sign(int i) const { return signs_[i]; }
  [[nodiscard]] int unknown(int i) const { return unknowns_[i]; }

  [[nodiscard]] const mesh::TriangleMap& map() const { return map_; }
  [[nodiscard]] double scale() const { return map_.scale(); }

  [[nodiscard]] Restriction restrict(const Vector& coefficients) const;

  [[nodiscard]] Point point(Vec2 reference) const { return {reference, map_(reference)}; }
  /// This far along a side, with this weight on [0, 1].
  [[nodiscard]] Point side_point(int side, double t, double weight = 1) const;
  [[nodiscard]] Weights evaluate(const Restriction& u, const Point& point) const;
  /// Not scaled, and sound up to the tip of a cusp.
  [[nodiscard]] Vec2 gradient(const Restriction& u, Vec2 reference) const;
  /// The points whose gradients, times their measures, add up to that here. As a rule it is the
  /// point itself. Near the tip of a cusp, errors in the gradient grow without bound, so it is
  /// extrapolated from farther out.
  [[nodiscard]] std::vector<Point> gradient_stencil(Vec2 reference) const;
  /// Adds to each function's entry of `load` its value and gradient there, times the weights.
  void scatter(const Weights& weights, const Point& point, Vector& load) const;

  /// Likewise, for all the points of the area's rule at once.
  [[nodiscard]] std::vector<Point> area_points() const;
  [[nodiscard]] std::vector<Vec2> gradients(const Restriction& u,
                                            const std::vector<Point>& points) const;
  /// The potential less what its drive applies, in proportion to which eddy currents flow.
  [[nodiscard]] Vector slips(const Restriction& u, const std::vector<Point>& points) const;
  /// For each function, the sum of its values and gradients times the weights.
  [[nodiscard]] Local work(const std::vector<Weights>& weights,
                           const std::vector<Point>& points) const;
  void scatter(const std::vector<Weights>& weights, const std::vector<Point>& points,
               Vector& load) const;
  /// Adds to `load` that of a source with this density, times the region's profile.
  void add_source(double density, Vector& load) const;

 private:
  /// At the points of the area's rule: a sum of the functions that a table's matrix has.
  [[nodiscard]] Vector combine(const Restriction& u, const linalg::Matrix& matrix) const;
  /// From the potential's value and gradient to those of the sum, and back.
  [[nodiscard]] Weights on_sum(const Weights& weights, const Point& point) const;
  [[nodiscard]] Vec2 gradient_of(const Jet& sum, const Point& point) const;
  void add(int function, int unknown, double sign);

  const model::Device* device_;
  const model::Region* region_;
  mesh::TriangleMap map_;
  bool swirls_;
  bool has_extras_;
  bool takes_up_;
  int size_ = 0;
  int inner_ = 0;
  int degree_ = 1;
  int rule_ = 1;
  std::array<int, 3> side_orders_;
  std::array<int, 3> side_starts_;
  std::array<int, max_functions> functions_;
  std::array<int, max_functions> unknowns_;
  Local signs_;
};

/// The coefficients of the two extra functions, for this drive and level. Unless they must be kept
/// `apart`, they are one function but for its sign, and their difference keeps more digits.
[[nodiscard]] inline std::array<double, 2> extras(double drive, double level, bool apart) {
  return apart ? std::array{drive, level} : std::array{0.0, level - drive};
}

}  // namespace denkai::fem
