#pragma once

#include "core/fem3d/equation.h"

namespace denkai::fem3d {

/// One number of an output, with how it depends on the solution.
struct Functional {
  explicit Functional(const Equation& equation)
      : load(equation.system().size()),
        direct(equation.domain().mesh().size()),
        quadratic(direct.size()),
        stray(direct.size()),
        equation_(&equation) {}

  double value = 0;
  /// Its derivative by each unknown.
  Vector load;
  /// What its dual is subtracted from, to give the smooth state whose error counts. May be empty.
  State lift;
  /// For each element, what the solution's error there adds by itself, whatever the dual says: the
  /// factors of its energy norm and of that norm's square.
  Vector direct;
  Vector quadratic;
  /// For each element, the error of integrating over its own shape, and not the true one.
  Vector stray;

  /// Adds to the value, with the derivatives of that by the field and by the potential.
  void add(int element, const Spot& spot, double amount, Vec3 by_field, double by_potential = 0);
  /// The same for a spot on a facet, where the error is not averaged out.
  void add_exposed(int element, const Spot& spot, double amount, Vec3 by_field);
  /// For one point. `roughness` is the error there over the element's mean, and the dual is that of
  /// the mean.
  void add_point(int element, double amount, Vec3 by_field, double by_potential, double roughness);

 private:
  const Equation* equation_;
};

/// The mean error of the field in an element, for each unit of its energy norm.
[[nodiscard]] double field_per_norm(const Equation& equation, int element);
/// The same of the potential.
[[nodiscard]] double potential_per_norm(const Equation& equation, int element);

}  // namespace denkai::fem3d
