#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "client/read/scan_rows.h"

namespace denkai::client {

/// Whether rows are too ragged to serve as a curve, and enough to make one from.
[[nodiscard]] bool is_raw_scan(std::span<const Reading> readings);

/// With neither: all sweeps if they agree, and otherwise the first full one.
struct SweepChoice {
  bool all = false;
  std::optional<std::size_t> index;
};

/// A curve that was made from a scan, and what was done.
struct FittedScan {
  /// By ascending potential. Under two points if the chosen rows give no curve.
  Readings curve;
  std::size_t sweeps = 0;
  /// The indices of those that were fitted.
  std::vector<std::size_t> used;
  /// Whether that is why some were left out.
  bool sweeps_differ = false;
  /// Whether the rows came in no order.
  bool sorted = false;
  /// Rows that were dropped.
  std::size_t spikes = 0;
  /// Stretches in which the curve's current falls.
  std::size_t falls = 0;
  /// As shares of the curve's current, for half of the rows used and for nine in ten.
  double median_distance = 0;
  double wide_distance = 0;
};

/// There must be a reading.
[[nodiscard]] FittedScan fit_scan(Readings readings, const SweepChoice& choice = {});

}  // namespace denkai::client
