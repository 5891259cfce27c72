#pragma once

#include "core/linalg/dense.h"

namespace denkai::method {

/// How a function of a boundary's state answers to faults in what fixes that state.
struct Dual {
  /// For each equation.
  linalg::Vector multipliers;
  /// For each entry of the state, where it is moved off its condition.
  linalg::Vector sensitivities;
};

}  // namespace denkai::method
