#pragma once

#include <vector>

#include "core/model/quantities.h"

namespace denkai::model {

struct Outputs {
  /// In the order asked for.
  std::vector<Output> list;
  /// The formulas among them, each after those that it uses.
  std::vector<int> formulas;
};

/// The problem's outputs, or the default ones. Throws InputError and Cancelled.
[[nodiscard]] Outputs make_outputs(const v1::Problem& problem, const Constants& parameters,
                                   const Setup& device, const Conditions& conditions,
                                   const Quantities& quantities, Warnings& warnings,
                                   const std::stop_token& stop);

}  // namespace denkai::model
