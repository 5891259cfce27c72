#include "client/read/scan_rows.h"

#include <algorithm>
#include <cmath>

namespace denkai::client {
namespace {

constexpr int widest_spike = 3;
/// The rows on one side of a spike that show the trend there.
constexpr int side_rows = 4;

class SpikeFinder {
 public:
  SpikeFinder(std::span<const Reading> readings, double Reading::*quantity, double least)
      : readings_(readings), quantity_(quantity), least_(least) {}

  /// How many rows a spike has that starts at this one, or 0.
  [[nodiscard]] int width_at(int first) const {
    for (int width = 1; width <= widest_spike && first + width <= size(); ++width) {
      if (is_spike(first, first + width - 1)) return width;
    }
    return 0;
  }

  [[nodiscard]] int size() const { return static_cast<int>(readings_.size()); }

 private:
  [[nodiscard]] double at(int row) const {
    return readings_[std::clamp(row, 0, size() - 1)].*quantity_;
  }

  /// How far the rows first to last all lie beyond another, with its sign; 0 if they straddle it.
  [[nodiscard]] double leap(int first, int last, int other) const {
    double least = at(first) - at(other);
    for (int row = first + 1; row <= last; ++row) {
      const double next = at(row) - at(other);
      least = least > 0 ? std::clamp(next, 0.0, least) : std::clamp(next, least, 0.0);
    }
    return least;
  }

  /// The change over some two rows, on from this one. Another spike there does not count.
  [[nodiscard]] double trend(int row, int direction) const {
    const double next = at(row + direction);
    const double second = at(row + 2 * direction);
    const double third = at(row + 3 * direction);
    return std::abs(at(row) - std::clamp(third, std::min(next, second), std::max(next, second)));
  }

  /// A standard deviation, from the median second difference of the 20 rows from this one.
  [[nodiscard]] double noise(int first) const {
    std::vector<double> bends;
    for (int row = std::max(first, 1); row < std::min(first + 20, size() - 1); ++row) {
      bends.push_back(std::abs(at(row - 1) - 2 * at(row) + at(row + 1)));
    }
    return quantile(std::move(bends), 0.5) / (0.6745 * std::sqrt(6));
  }

  [[nodiscard]] bool is_spike(int first, int last) const {
    // At an end of the scan, one side must make the case alone.
    const bool is_inner = first > 0 && last + 1 < size();
    if (!is_inner && size() < 2 * side_rows + widest_spike) return false;
    const double factor = is_inner ? 3 : 10;
    double smallest = INFINITY;
    double before = 0;
    for (const auto& [row, direction] : {std::pair{first - 1, -1}, {last + 1, 1}}) {
      if (row < 0 || row == size()) continue;
      const double gap = leap(first, last, row);
      const double usual =
          std::max({factor * trend(row, direction), 0.05 * std::abs(at(row)), least_});
      if (std::abs(gap) <= usual || gap * before < 0) return false;
      before = std::copysign(1, gap);
      smallest = std::min(smallest, std::abs(gap));
    }
    return smallest > 5 * std::max(noise(first - 20), noise(last + 1));
  }

  std::span<const Reading> readings_;
  double Reading::*quantity_;
  double least_;
};

double usual_step(std::span<const Reading> readings) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    steps.push_back(std::abs(readings[i].potential - readings[i - 1].potential));
  }
  return quantile(std::move(steps), 0.5);
}

/// The rows up to the first turn by more than `jitter`.
std::size_t length_of_sweep(std::span<const Reading> readings, double jitter) {
  std::size_t lowest = 0;
  std::size_t highest = 0;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    const double here = readings[i].potential;
    const std::size_t furthest = std::max(lowest, highest);
    const double back = (furthest == highest ? 1 : -1) * (readings[furthest].potential - here);
    if (readings[highest].potential - readings[lowest].potential > jitter && back > jitter) {
      const bool leaps = std::abs(here - readings[i - 1].potential) > jitter;
      return leaps ? i : furthest + 1;
    }
    if (here <= readings[lowest].potential) lowest = i;
    if (here >= readings[highest].potential) highest = i;
  }
  return readings.size();
}

}  // namespace

std::size_t remove_spikes(Readings& readings, double Reading::*quantity, double least) {
  const SpikeFinder finder(readings, quantity, least);
  Readings kept;
  kept.reserve(readings.size());
  for (int row = 0; row < finder.size();) {
    const int width = finder.width_at(row);
    if (width == 0) kept.push_back(readings[row]);
    row += std::max(width, 1);
  }
  if (kept.empty()) return 0;
  readings.swap(kept);
  return kept.size() - readings.size();
}

bool has_inner_spike(std::span<const Reading> readings) {
  const SpikeFinder finder(readings, &Reading::current, 0);
  for (int row = side_rows; row + side_rows + widest_spike <= finder.size(); ++row) {
    if (finder.width_at(row) > 0) return true;
  }
  return false;
}

bool is_unordered(std::span<const Reading> readings) {
  std::size_t turns = 0;
  for (std::size_t i = 2; i < readings.size(); ++i) {
    const double middle = readings[i - 1].potential;
    if ((readings[i].potential > middle) != (middle > readings[i - 2].potential)) ++turns;
  }
  return 3 * turns > readings.size() && 20 * usual_step(readings) > span_of(readings);
}

std::vector<Readings> split_sweeps(std::span<const Reading> readings) {
  const double span = span_of(readings);
  const double jitter = std::clamp(8 * usual_step(readings), span / 20, span / 4);
  std::vector<Readings> sweeps;
  while (!readings.empty()) {
    const auto rows = readings.first(length_of_sweep(readings, jitter));
    readings = readings.subspan(rows.size());
    sweeps.emplace_back(rows.begin(), rows.end());
  }
  return sweeps;
}

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto found = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, found);
  return *found;
}

double span_of(std::span<const Reading> readings) {
  const auto [low, high] = std::ranges::minmax(readings, {}, &Reading::potential);
  return high.potential - low.potential;
}

}  // namespace denkai::client
