#pragma once

#include <vector>

#include "core/model/checks.h"
#include "core/model/output.h"

namespace denkai::v1 {
class Expression;
}

namespace denkai::model {

struct PendingFormula {
  int output = 0;
  const v1::Expression* source = nullptr;
  Path path;
};

/// Parses the pending formulas into their outputs. Returns all the formulas, each after those that
/// it uses. One that uses an unbounded output becomes unbounded too. Throws InputError.
[[nodiscard]] std::vector<int> link_formulas(const std::vector<PendingFormula>& pending,
                                             const Constants& parameters,
                                             std::vector<Output>& outputs, Warnings& warnings);

}  // namespace denkai::model
