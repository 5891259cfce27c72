#pragma once

// A potentiostat's rows, in the order of time.

#include <cstddef>
#include <span>
#include <vector>

namespace denkai::client {

struct Reading {
  double potential = 0;
  double current = 0;
};

using Readings = std::vector<Reading>;

/// Removes each run of up to three rows in which a quantity leaps away from the rows on both
/// sides, by far more than its noise and its trend, and by more than `least`. Returns how many
/// rows went. A peak that the rows climb is no spike.
std::size_t remove_spikes(Readings& readings, double Reading::*quantity, double least = 0);

/// Whether some spike in the current has rows on both sides.
[[nodiscard]] bool has_inner_spike(std::span<const Reading> readings);

/// Whether the potentials leap about, as if the rows had been shuffled.
[[nodiscard]] bool is_unordered(std::span<const Reading> readings);

/// Cuts the rows wherever the potential turns back by more than its jitter.
[[nodiscard]] std::vector<Readings> split_sweeps(std::span<const Reading> readings);

/// The value that this share of the others do not exceed, or 0 of none.
[[nodiscard]] double quantile(std::vector<double> values, double share);

/// From the least potential to the greatest.
[[nodiscard]] double span_of(std::span<const Reading> readings);

}  // namespace denkai::client
