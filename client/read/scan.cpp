#include "client/read/scan.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "client/read/scan_fit.h"

namespace denkai::client {
namespace {

/// Fewer rows are taken to have been chosen one by one.
constexpr std::size_t fewest_rows = 20;
constexpr std::size_t fewest_rows_for_spikes = 50;
constexpr std::size_t fewest_rows_in_a_sweep = 4;
/// Sweeps agree if they are within this share of the current, or this many volts, of each other.
constexpr double agreed_share = 0.25;
constexpr double agreed_shift = 0.01;

bool is_strictly_ordered(std::span<const Reading> readings) {
  const auto never = [&](auto compare) {
    return std::ranges::adjacent_find(readings, compare, &Reading::potential) == readings.end();
  };
  return never(std::greater_equal{}) || never(std::less_equal{});
}

/// Whether the current turns more often, or more abruptly, than a few peaks explain.
bool zigzags(std::span<const Reading> readings) {
  int turns = 0;
  int quick_turns = 0;
  std::size_t last_turn = 0;
  double heading = 0;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    const double change = readings[i].current - readings[i - 1].current;
    if (change * heading < 0) {
      if (turns++ > 0 && i - last_turn <= 2) ++quick_turns;
      last_turn = i;
    }
    if (change != 0) heading = std::copysign(1, change);
  }
  return turns > 12 || quick_turns > 3;
}

/// Compares means of short runs of rows, so that noise does not count.
bool follows(std::span<const Reading> sweep, const Polyline& curve) {
  const std::size_t run = std::max(sweep.size() / 40, fewest_rows_in_a_sweep);
  const auto is_outside = [&](const Reading& reading) {
    return reading.potential < curve.points.front().potential ||
           reading.potential > curve.points.back().potential;
  };
  for (; sweep.size() >= run; sweep = sweep.subspan(run)) {
    if (std::ranges::any_of(sweep.first(run), is_outside)) continue;
    double sum = 0;
    double squares = 0;
    double allowed = 0;
    for (const auto& [potential, current] : sweep.first(run)) {
      const double fitted = curve.at(potential);
      sum += current - fitted;
      squares += (current - fitted) * (current - fitted);
      allowed +=
          agreed_share * std::abs(fitted) +
          std::abs(curve.at(potential + agreed_shift) - curve.at(potential - agreed_shift)) / 2;
    }
    const double noise = std::sqrt(std::max(squares - sum * sum / static_cast<double>(run), 0.0));
    if (std::abs(sum) > allowed + 4 * noise) return false;
  }
  return true;
}

std::vector<std::size_t> all_of(const std::vector<Readings>& sweeps) {
  std::vector<std::size_t> indices(sweeps.size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// One sweep, and any that go on where it ends, as two branches from the open circuit do.
std::vector<std::size_t> with_branches(const std::vector<Readings>& sweeps, std::size_t main) {
  std::vector<std::size_t> used{main};
  auto [low, high] = std::ranges::minmax(sweeps[main], {}, &Reading::potential);
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    const auto [from, to] = std::ranges::minmax(sweeps[i], {}, &Reading::potential);
    const double shared =
        std::min(high.potential, to.potential) - std::max(low.potential, from.potential);
    if (i == main || shared > span_of(sweeps[i]) / 10) continue;
    used.push_back(i);
    low.potential = std::min(low.potential, from.potential);
    high.potential = std::max(high.potential, to.potential);
  }
  std::ranges::sort(used);
  return used;
}

std::vector<std::size_t> choose_sweeps(const std::vector<Readings>& sweeps) {
  if (sweeps.size() == 1) return {0};
  double widest = 0;
  for (const Readings& sweep : sweeps) widest = std::max(widest, span_of(sweep));
  const auto main = std::ranges::find_if(
      sweeps, [&](const Readings& sweep) { return span_of(sweep) >= 0.75 * widest; });
  const Polyline curve = fit_polyline(*main);
  const auto agrees = [&](const Readings& sweep) {
    return &sweep == &*main || follows(sweep, curve);
  };
  return std::ranges::all_of(sweeps, agrees) ? all_of(sweeps)
                                             : with_branches(sweeps, main - sweeps.begin());
}

/// Each without its spikes.
std::vector<Readings> sweeps_of(Readings readings, FittedScan& scan) {
  std::vector<Readings> sweeps;
  if (!is_unordered(readings)) {
    scan.spikes = remove_spikes(readings, &Reading::potential, agreed_shift);
    sweeps = split_sweeps(readings);
    std::erase_if(sweeps,
                  [](const Readings& rows) { return rows.size() < fewest_rows_in_a_sweep; });
  }
  std::size_t kept = 0;
  for (const Readings& sweep : sweeps) kept += sweep.size();
  if (10 * kept < 9 * readings.size()) {
    scan.sorted = true;
    std::ranges::stable_sort(readings, {}, &Reading::potential);
    sweeps = {std::move(readings)};
  } else {
    scan.spikes += readings.size() - kept;
  }
  for (Readings& sweep : sweeps) scan.spikes += remove_spikes(sweep, &Reading::current);
  return sweeps;
}

}  // namespace

bool is_raw_scan(std::span<const Reading> readings) {
  if (readings.size() < fewest_rows) return false;
  return !is_strictly_ordered(readings) || zigzags(readings) ||
         (readings.size() >= fewest_rows_for_spikes && has_inner_spike(readings));
}

FittedScan fit_scan(Readings readings, const SweepChoice& choice) {
  FittedScan scan;
  const std::vector<Readings> sweeps = sweeps_of(std::move(readings), scan);
  scan.sweeps = sweeps.size();
  if (choice.index >= sweeps.size()) return scan;
  if (choice.index) {
    scan.used = {*choice.index};
  } else {
    scan.used = choice.all ? all_of(sweeps) : choose_sweeps(sweeps);
    scan.sweeps_differ = scan.used.size() < sweeps.size();
  }

  Readings rows;
  for (const std::size_t i : scan.used) rows.insert(rows.end(), sweeps[i].begin(), sweeps[i].end());
  Polyline curve = fit_polyline(rows);
  std::vector<double> distances;
  for (const auto& [potential, current] : rows) {
    const double fitted = curve.at(potential);
    distances.push_back(current == fitted ? 0 : std::min(std::abs(current / fitted - 1), 1e6));
  }
  scan.median_distance = quantile(distances, 0.5);
  scan.wide_distance = quantile(std::move(distances), 0.9);
  scan.falls = curve.falls();
  scan.curve = std::move(curve.points);
  return scan;
}

}  // namespace denkai::client
