#pragma once

// What the outputs of an eddy job mean in time, and how its phasors are written.

#include <string>
#include <vector>

#include "client/write/engineering.h"
#include "denkai/v1/result.pb.h"

namespace denkai::client {

enum class Timing {
  /// Also a ratio, such as an impedance, and a formula.
  steady,
  peak,
  time_average
};

/// The physics by whose rules a problem's outputs are timed: an alternating current's are an eddy
/// job's.
[[nodiscard]] v1::Physics timed_as(const v1::Problem& problem);

/// A phasor shows by itself that it is a peak. Other outputs need the job's `physics`.
[[nodiscard]] Timing timing_of(const v1::OutputValue& output, v1::Physics physics);

/// The numbers of an output's value, in the order of its `imag`. None where it has no value.
[[nodiscard]] std::vector<double> real_parts(const v1::OutputValue& output);

/// Of a complex number or vector: values such as "1.5 - 0.2j".
[[nodiscard]] Figures complex_figures(const v1::OutputValue& output);

/// Its magnitudes and phases, as in "1.513 mV ∠ -7.6°". A phase that the error leaves open is left
/// out.
[[nodiscard]] std::string polar_text(const v1::OutputValue& output);

}  // namespace denkai::client
