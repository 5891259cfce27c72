#pragma once

#include <cstddef>
#include <span>

#include "client/read/scan_rows.h"

namespace denkai::client {

/// Straight lines between points.
struct Polyline {
  /// By strictly ascending potential.
  Readings points;

  /// Level past the ends.
  [[nodiscard]] double at(double potential) const;
  /// In how many stretches the current falls.
  [[nodiscard]] std::size_t falls() const;
};

/// Few lines that follow readings, in any order, as closely as their noise allows or to about half
/// a percent. The current falls only where the readings show that beyond doubt. One point, if they
/// have only one potential.
[[nodiscard]] Polyline fit_polyline(std::span<const Reading> readings);

}  // namespace denkai::client
