#pragma once

#include "core/fem/functional.h"

// Outputs as integrals over elements, which converge as the square of the field's error.
namespace denkai::fem {

/// Green's formula, with a function that is 1 on the faces and falls to 0 across one element.
/// Adds the real part of the flux times the factor.
void add_flux(const model::Flux& flux, const System& system, Complex factor,
              Functional& functional);

void add_energy(const model::Energy& energy, const System& system, Functional& functional);

/// In the coils, conductors and cores of a magnetic job.
void add_ohmic_loss(const model::Energy& loss, Functional& functional);

/// A function that is linear in a triangle's reference coordinates.
struct Ramp {
  std::array<double, 3> corners{};

  [[nodiscard]] Vec2 slopes() const { return {corners[1] - corners[0], corners[2] - corners[0]}; }
  [[nodiscard]] double at(Vec2 reference) const { return corners[0] + dot(slopes(), reference); }
};

/// The most of an error's energy in an element that can lie in its eddy currents.
[[nodiscard]] double eddy_share(const Space& space, int t);

}  // namespace denkai::fem
