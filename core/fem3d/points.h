#pragma once

#include "core/fem3d/functional.h"
#include "core/fem3d/locator.h"

// The outputs that are read at a point.
namespace denkai::fem3d {

[[nodiscard]] std::vector<Functional> probe_of(const Equation& equation, const State& state,
                                               const Location& location, model::Probe::Of of);

/// The greatest of some quantity over some faces.
struct Summit {
  Functional functional;
  Vec3 where;
  /// For each element, its own error, as far as that leaves it a chance to hold the greatest.
  Vector rivalry;
  /// How far another element's error might lift it above the value.
  double excess = 0;
};

/// Of the field's magnitude. `errors` are the solution's in each element, in the energy norm.
[[nodiscard]] Summit peak_of(const Equation& equation, const State& state, const Vector& errors,
                             const model::Peak& peak);

/// Of the current density, or of its negative. The value has the density's own sign.
[[nodiscard]] Summit extreme_of(const Equation& equation, const State& state, const Vector& errors,
                                const model::Extreme& extreme);

}  // namespace denkai::fem3d
