#pragma once

#include "core/fem3d/functional.h"

namespace denkai::fem3d {

/// The components of a force, or of a torque about the user's origin.
[[nodiscard]] std::vector<Functional> force_of(const Equation& equation, const State& state,
                                               const model::Force& force);

}  // namespace denkai::fem3d
