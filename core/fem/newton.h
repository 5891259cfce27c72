#pragma once

#include "core/fem/equation.h"

namespace denkai::fem {

/// Newton's method for saturating iron, from the field at which the equation is tangent. It ends
/// once the error's energy is `accuracy` of the solution's, or rounding stops it, and leaves the
/// equation nearly tangent at the solution. Adds its factorisations to `iterations`. Throws
/// SolveError and Cancelled.
[[nodiscard]] Response saturate(Equation& equation, const State& load, const Phasor& given,
                                double accuracy, int& iterations);

}  // namespace denkai::fem
