#pragma once

// What drives a solution: sources, coils, given potentials, and the charges of floating conductors.

#include <vector>

#include "core/grid/equation.h"

namespace denkai::grid {

/// The current density that the coils' own currents make at a point of a region.
[[nodiscard]] double winding_density(const model::Device& device, const model::Region& region,
                                     Vec2 at);

/// That of 1 A in one coil. As weights on a solution, it gives the coil's flux linkage.
[[nodiscard]] Vector coil_load(const CutGrid& grid, int coil);

/// What a flux condition on a side's face brings to each of its nodes; else nothing.
[[nodiscard]] std::array<double, 2> stated_inflow(const CutGrid& grid, const Side& side);

struct Primal : State {
  /// For each condition, a floating conductor's potential.
  Vector voltages;
  int iterations = 0;
};

/// The problem as it is stated. Throws SolveError and Cancelled.
[[nodiscard]] Primal solve_primal(const CutGrid& grid, Equation& equation);

/// The Maxwell matrix of some conductors, by rows. The other floating ones take no charge. `visit`
/// sees the solution for each of those asked for. Throws SolveError and Cancelled.
[[nodiscard]] Vector maxwell_matrix(const CutGrid& grid, Equation& equation,
                                    const std::vector<int>& conditions,
                                    const std::function<void(const Vector&)>& visit);

}  // namespace denkai::grid
