#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/fem/state.h"
#include "core/fem/system.h"
#include "core/mesh/locator.h"

namespace denkai::fem {

/// The potential at a point, or its gradient there times some weights.
struct PointTerm {
  mesh::Location location;
  std::optional<Vec2> weights;
  /// The factor on the potential.
  double amount = 1;
};

/// A point feels two errors that its discrete dual does not show: that of a given potential on its
/// element's side, and the part of a singularity at its vertex that no polynomial follows. This is
/// the energy to add to the dual's error for them.
[[nodiscard]] double unseen_energy(const Space& space, const PointTerm& term,
                                   const std::vector<Singularity>& singularities);

/// A number that depends on the solution u, summed term by term together with its derivative.
class Functional {
 public:
  /// An integrand at one point, and its derivatives there.
  struct Term {
    double value = 0;
    Values slope;
  };
  using Integrand = std::function<Term(const Point&, const Values&)>;
  /// Gives the integrand for the points of an element's rule, in their order.
  using Integrands = std::function<Integrand(const Element&, const std::vector<Point>&)>;

  /// Both must outlive it.
  Functional(const Space& space, const State& u)
      : space_(&space),
        u_(&u),
        derivative_(State::zero(space)),
        curvatures_(space.mesh().size()),
        defects_(curvatures_) {}

  [[nodiscard]] const State& state() const { return *u_; }
  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] double value() const { return value_; }
  /// The sum of the terms' magnitudes.
  [[nodiscard]] double gross() const { return gross_; }
  /// By each number of u: the load of the dual problem.
  [[nodiscard]] const State& derivative() const { return derivative_; }
  /// For each element, what an error of unit energy there adds at second order.
  [[nodiscard]] const Vector& curvatures() const { return curvatures_; }
  /// For each element that saturates, what a finer rule would add.
  [[nodiscard]] const Vector& defects() const { return defects_; }

  [[nodiscard]] const std::vector<PointTerm>& point_terms() const { return point_terms_; }

  /// The weights that it gives to the current of one of the Robin terms' sides, at its two ends.
  [[nodiscard]] std::array<double, 2> film_weights(int side) const {
    return film_weights_.contains(side) ? film_weights_.at(side) : std::array<double, 2>{};
  }

  void add_constant(double value);
  // These add the real part of something times the factor.
  void add_voltage(int unknown, Complex factor);
  /// The potential at one point of a rule, and without the model's level.
  void add_value(const Piece& piece, const Point& point, Complex factor);
  void add_potential(const mesh::Location& location, Complex factor);
  void add_sum(const Vector& weights, Complex factor);
  void add_current(int coil, Complex factor);
  /// Adds `weights` . grad u, unscaled; or the same of the flux.
  void add_gradient(const mesh::Location& location, const Pair& weights, bool flux = false);
  void add_area(int t, const Integrand& integrand, double curvature = 0);
  void add_area(int t, const Integrands& integrands, double curvature = 0);
  /// Adds, for each region, its factor times the stiffness's quadratic form there. The field must
  /// be static.
  void add_squares(const Stiffness& stiffness, const Vector& factors);
  void add_side(mesh::Wedge side, const Integrand& integrand);
  /// Adds the current density at a point of a film, times `weight`, and takes this for its slope.
  void add_density(const Film& film, double t, double slope, double weight);
  /// Adds the current through a polarised side, times a weight that is linear between its ends.
  void add_film(const Robin& robin, mesh::Wedge side, std::array<double, 2> weights);
  /// Adds `factor` times the integral of k grad u . grad u beyond the mesh.
  void add_exterior(const Exterior& exterior, double factor);

 private:
  /// Of a static field.
  [[nodiscard]] const Vector& real() const { return u_->coefficients[0]; }

  const Space* space_;
  const State* u_;
  double value_ = 0;
  double gross_ = 0;
  State derivative_;
  Vector curvatures_;
  Vector defects_;
  std::vector<PointTerm> point_terms_;
  std::map<int, std::array<double, 2>> film_weights_;
};

}  // namespace denkai::fem
