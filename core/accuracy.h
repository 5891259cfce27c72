#pragma once

#include <optional>
#include <vector>

#include "core/method/estimate.h"
#include "core/model/goal.h"
#include "core/model/misfit.h"

// How a step's estimates stand to the tolerance, whatever method made them.
namespace denkai {

struct Verdict {
  /// The worst relative error. Absent where some output has no estimate.
  std::optional<double> error;
  /// The output that has it.
  int worst = 0;
  /// For each output, the fraction of its error that refinement should aim to leave; 1 if it is
  /// good enough, or nothing more can be gained.
  std::vector<double> fractions;
};

/// Adds to each estimate what the misfit of arcs may do, which refinement does not reduce. Returns
/// whether that alone is over half the tolerance, for any output.
bool add_misfit(const model::Misfit& misfit, const model::Goal& goal,
                std::vector<Estimate>& estimates);

/// Adds what the rounding of coordinates may do to each estimate, works out the formulas, and
/// holds all of them against the tolerance.
[[nodiscard]] Verdict judge(const model::Goal& goal, std::vector<Estimate>& estimates);

}  // namespace denkai
