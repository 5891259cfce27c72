#pragma once

#include <optional>
#include <vector>

#include "core/geometry/space.h"

namespace denkai {

/// What one step knows of one output.
struct Estimate {
  /// A number, a vector, or a matrix by rows; of a phasor, then the imaginary parts. Empty where
  /// there is no value.
  std::vector<double> values;
  /// On every component. Absent where the mesh allows no estimate.
  std::optional<double> error;
  /// The part of the error that refinement does not reduce.
  double rounding = 0;
  /// The size that quantities of its kind have in this problem.
  double scale = 0;
  /// Of a peak, in the device's coordinates.
  std::optional<geometry::Vec3> where;

  /// Its error bounds the modulus.
  bool phasor = false;

  /// Takes for its error the distance to a better estimate, plus the error of that, if it has one.
  void judge_by(const Estimate& better);
};

}  // namespace denkai
