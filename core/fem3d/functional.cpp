#include "core/fem3d/functional.h"

namespace denkai::fem3d {

double field_per_norm(const Equation& equation, int element) {
  return 1 /
         std::sqrt(equation.coefficients(element)[0] * equation.domain().mesh().volume(element));
}

double potential_per_norm(const Equation& equation, int element) {
  const double length = std::cbrt(equation.domain().mesh().volume(element));
  return field_per_norm(equation, element) * length / (2 * equation.domain().basis().order());
}

void Functional::add(int element, const Spot& spot, double amount, Vec3 by_field,
                     double by_potential) {
  value += amount;
  const Vec3 pulled = by_field * spot.pull;
  const std::span<const int> dofs = equation_->domain().space.dofs(element);
  for (std::size_t m = 0; m < dofs.size(); ++m)
    load[dofs[m]] += by_potential * spot.values[m] - dot(pulled, spot.slopes[m]);
}

void Functional::add_exposed(int element, const Spot& spot, double amount, Vec3 by_field) {
  // Over a facet, errors partly cancel.
  constexpr double roughness = 0.3;
  add(element, spot, amount, by_field);
  direct[element] += roughness * norm(by_field) * field_per_norm(*equation_, element);
}

void Functional::add_point(int element, double amount, Vec3 by_field, double by_potential,
                           double roughness) {
  const Table& rule = equation_->domain().basis().volume_rule();
  const Shape shape = equation_->domain().mesh().shape(element);
  for (int q = 0; q < rule.size(); ++q) {
    const double share = 6 * rule.weights[q];
    add(element, shape.spot(rule, q), 0, share * by_field, share * by_potential);
  }
  value += amount;
  direct[element] += roughness * (norm(by_field) * field_per_norm(*equation_, element) +
                                  std::abs(by_potential) * potential_per_norm(*equation_, element));
}

}  // namespace denkai::fem3d
