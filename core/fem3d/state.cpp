#include "core/fem3d/state.h"

namespace denkai::fem3d {

Response respond(const model3d::Medium& medium, Vec3 field) {
  if (medium.curve == nullptr) return {medium.k * field + medium.remanence, medium.k};
  const double h = norm(field);
  const auto [secant, tangent] = medium.curve->at(medium.curve->flux_density(h));
  const Vec3 along = h > 0 ? field / h : Vec3{};
  return {field / secant + medium.remanence,
          Mat3::diagonal(1 / secant) + (1 / tangent - 1 / secant) * Mat3::outer(along, along)};
}

double energy_density(const model3d::Medium& medium, Vec3 field) {
  if (medium.curve == nullptr) return dot(field, medium.k * field) / 2;
  const double b = medium.curve->flux_density(norm(field));
  return b * b * medium.curve->energy_over_square(b);
}

Local::Local(const Domain& domain, int element, const State& state)
    : domain_(domain),
      state_(state),
      element_(element),
      carries_(domain.windings.carry(element)),
      coefficients_(state.u.empty() ? Vector(domain.basis().size())
                                    : domain.space.gather(element, state.u)) {
  domain.windings.subtract_cut(element, state.currents, coefficients_);
}

}  // namespace denkai::fem3d
