#pragma once

#include <functional>

// Timing, and the most that one core can do.
namespace denkai::bench {

/// The median of many calls of `work`. Each follows one of `prepare`, which is not timed.
[[nodiscard]] double seconds_for(
    const std::function<void()>& work, const std::function<void()>& prepare = [] {});

struct Peak {
  /// The doubles in the widest vector.
  int lanes = 0;
  /// A second: of multiplications and additions in registers, and of reading from main memory.
  double operations = 0;
  double bytes = 0;
};

[[nodiscard]] Peak measure_peak();

}  // namespace denkai::bench
