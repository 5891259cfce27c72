#pragma once

#include "core/fem3d/functional.h"
#include "core/fem3d/primal.h"

// The outputs that are integrals of a solution.
namespace denkai::fem3d {

[[nodiscard]] Functional flux_of(const Equation& equation, const Primal& primal,
                                 const model::Flux& flux);

[[nodiscard]] Functional energy_of(const Equation& equation, const State& state,
                                   const model::Energy& energy);

/// Of the coils' steady currents.
[[nodiscard]] Functional ohmic_loss(const Equation& equation, const model::Energy& energy);

/// The integral of B . T for one ampere in a coil.
[[nodiscard]] Functional linkage_of(const Equation& equation, const State& state, int coil);

/// The integrals of T . dB/dH T, row by row, for each pair of these currents with no potential.
[[nodiscard]] Vector source_products(const Equation& equation, const State& state,
                                     std::span<const State> units);

}  // namespace denkai::fem3d
