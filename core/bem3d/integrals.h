#pragma once

#include "core/bem3d/functional.h"

// Outputs that are sums over sides.
namespace denkai::bem3d {

[[nodiscard]] Functional flux_of(const Space& space, const Vector& state, const model::Flux& flux);
[[nodiscard]] Functional energy_of(const Space& space, const Vector& state,
                                   const model::Energy& energy);

}  // namespace denkai::bem3d
