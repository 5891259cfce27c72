#pragma once

#include <vector>

#include "core/fem/system.h"

namespace denkai::fem {

/// What drives one solution, as `System::solve` takes it.
struct Sources {
  Vector load;
  Vector given;
  /// For each element, about the energy of the boundary data that it cannot represent. May be
  /// empty.
  Vector missed;
};

/// The problem's own, but for its coils: their real part (0), or their imaginary part (1).
[[nodiscard]] Sources problem_sources(const System& system, int part);

/// How a solid conductor in an eddy job takes its current: as a total, or spread like a steady one.
enum class Solids { by_drive, as_steady };

/// Adds the load of these currents, one for each coil.
void add_coils(const Space& space, const Vector& currents, Solids solids, Vector& load);
/// That of 1 A in one coil. As weights on a solution, it gives the coil's flux linkage.
[[nodiscard]] Vector coil_load(const Space& space, int coil, Solids solids);

/// One conductor at 1 V, and no other source.
[[nodiscard]] Sources unit_potential(const Space& space, int condition);

/// Quadrature nodes on a side that has a condition, with the condition's value at each.
[[nodiscard]] std::vector<model::BoundaryValue::Sample> sample_condition(const Space& space,
                                                                         mesh::Wedge side);

/// The mean square of what polynomials up to this degree leave of the samples.
[[nodiscard]] double mean_square_beyond(const std::vector<model::BoundaryValue::Sample>& samples,
                                        int degree);

/// The energy of a wave along a side, of unit mean square and just too short for the side's order.
[[nodiscard]] double wave_energy(const Space& space, mesh::Wedge side);

}  // namespace denkai::fem
