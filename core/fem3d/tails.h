#pragma once

#include "core/fem3d/equation.h"

namespace denkai::fem3d {

/// What each element has of a state, and what it may lack. All are in the energy norm. An infinite
/// element counts with the one before it.
struct Tail {
  /// Of the state itself.
  Vector sizes;
  /// Of its error, going by how its parts of the two highest degrees fall off.
  Vector errors;
};

[[nodiscard]] std::vector<Tail> measure_tails(const Equation& equation,
                                              std::span<const State> states);

/// What the elements' facets miss of the true surfaces; and if the state is the job's own, of the
/// given potentials. Times the size of a dual, it is the effect on an output.
[[nodiscard]] Vector measure_misfits(const Equation& equation, const State& state,
                                     const Tail& tail);

/// Between an element's facet and the true surface.
[[nodiscard]] double stray_volume(const Domain& domain, int element, int opposite);

/// How far the integral of a flux condition over a face may be off: by its facets' area, and by
/// their quadrature.
[[nodiscard]] double stray_inflow(const Domain& domain, int face);

}  // namespace denkai::fem3d
