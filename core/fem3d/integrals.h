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
[[nodiscard]] double ohmic_loss(const Domain& domain, const State& state,
                                const model::Energy& energy);

/// The integral of B . T for one ampere in a coil.
[[nodiscard]] Functional linkage_of(const Equation& equation, const State& state, int coil);

/// The integrals of T . dB/dH T, for one ampere in one coil and in each of the others.
[[nodiscard]] Vector source_products(const Equation& equation, const State& state, int coil,
                                     const std::vector<int>& others);

}  // namespace denkai::fem3d
