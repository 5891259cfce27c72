#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace denkai::method {

/// The level to which all larger shares must be cut down, for their sum to fall from 1 to
/// `fraction`.
[[nodiscard]] double cut_level(std::vector<float> shares, double fraction);

/// A number of rings or orders from a prediction, which may be infinite.
[[nodiscard]] inline int rounded_up(double value) {
  return static_cast<int>(std::ceil(std::min(value, 1e6)));
}

}  // namespace denkai::method
