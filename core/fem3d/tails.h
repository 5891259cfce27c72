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
  /// A column for each element: its orthonormal parts of the highest degree.
  linalg::Matrix highest;
};

[[nodiscard]] std::vector<Tail> measure_tails(const Equation& equation,
                                              std::span<const State> states);

/// Each element's share of an output's error. It is the product of the two errors there, less as
/// far as the parts of the highest degree show that those cancel over the mesh.
[[nodiscard]] Vector weigh_errors(const Tail& primal, const Tail& dual);

/// What the elements' facets miss of the true surfaces; and if the state is the job's own, of the
/// given potentials. Times the size of a dual, it is the effect on an output.
[[nodiscard]] Vector measure_misfits(const Equation& equation, const State& state,
                                     const Tail& tail);

/// Between an element's facet and the true surface. What lies to either side mostly cancels.
[[nodiscard]] double stray_volume(const Domain& domain, int element, int opposite);
/// Of all its facets.
[[nodiscard]] double stray_volume(const Domain& domain, int element);

/// For each element, how far its charge, and what flux conditions let into it, may be off: by its
/// facets' misfit, and by their quadrature.
[[nodiscard]] Vector stray_sources(const Domain& domain);

}  // namespace denkai::fem3d
