#include "core/method/interface.h"

#include <algorithm>
#include <utility>

#include "core/method/root.h"

namespace denkai::method {
namespace {

/// V: about a Tafel slope.
constexpr double stride = 0.05;

}  // namespace

Interface::Interface(const Bath& bath, const std::vector<Site>& sites)
    : sites_(&sites), bottlenecks_(bath.bottlenecks.size()) {
  const model::Setup& device = bath.device;
  std::vector<int> bottleneck_of(device.face_count(), -1);
  for (int b = 0; b < std::ssize(bottlenecks_); ++b) {
    for (const int face : bath.bottlenecks[b]) bottleneck_of[face] = b;
  }
  for (int k = 0; k < size(); ++k) {
    const int face = sites[k].face;
    curves_.push_back(bath.conditions.curve_on(face));
    loads_.push_back(device.mean_coefficient(device.owner(face)) / device.size);
    if (bottleneck_of[face] >= 0) bottlenecks_[bottleneck_of[face]].push_back(k);
  }
}

Tangents Interface::tangents(const linalg::Vector& drops) const {
  Tangents result(size());
  for (int k = 0; k < size(); ++k) result[k] = curve(k).tangent(drops[k]);
  return result;
}

Tangents Interface::project(const State& state, const Tangents& near) const {
  Tangents points = near;
  const auto meet = [&](int k, double shift) {
    const auto gap = [&](double drop) {
      const auto here = curve(k).tangent(drop);
      return std::pair{
          here.current - state.currents[k] + load(k) * (drop - (state.drops[k] + shift)),
          here.slope + load(k)};
    };
    return points[k] = curve(k).tangent(rising_root(gap, points[k].drop, stride));
  };
  for (int k = 0; k < size(); ++k) meet(k, 0);

  // Nothing resists a change of all a bottleneck's drops alike.
  for (const std::vector<int>& members : bottlenecks_) {
    const auto surplus = [&](double shift) {
      double sum = 0;
      double gross = 0;
      double slope = 0;
      for (const int k : members) {
        const auto point = meet(k, shift);
        const double rise = std::max(point.slope, 0.0);
        sum += area(k) * (point.current - state.currents[k]);
        gross += area(k) * (std::abs(point.current) + rise * std::abs(point.drop));
        slope += area(k) * load(k) * rise / (load(k) + rise);
      }
      return std::pair{std::abs(sum) > 1e-14 * gross ? sum : 0, slope};
    };
    const double shift = rising_root(surplus, 0, stride);
    for (const int k : members) {
      if (std::abs(shift) > 1e29) points[k] = near[k];
      meet(k, std::abs(shift) > 1e29 ? 0 : shift);
    }
  }
  return points;
}

double Interface::descend(State& state, const State& toward) const {
  double farthest = 0;
  for (int k = 0; k < size(); ++k) {
    farthest = std::max(farthest, std::abs(toward.drops[k] - state.drops[k]));
  }
  if (farthest == 0) return 1;
  // The energy's first two derivatives along the line.
  const auto derivatives = [&](double t) {
    std::pair<double, double> sums;
    for (int k = 0; k < size(); ++k) {
      const double step = toward.drops[k] - state.drops[k];
      const double change = toward.currents[k] - state.currents[k];
      const auto here = curve(k).tangent(state.drops[k] + t * step);
      sums.first += area(k) * step * (here.current - state.currents[k] - t * change);
      sums.second += area(k) * step * (here.slope * step - change);
    }
    return sums;
  };
  // A longer way would magnify the two states' rounding.
  constexpr double longest = 30;
  const double t =
      std::clamp(rising_root(derivatives, 0, std::min(1.0, stride / farthest)), -longest, longest);
  for (int k = 0; k < size(); ++k) {
    state.drops[k] += t * (toward.drops[k] - state.drops[k]);
    state.currents[k] += t * (toward.currents[k] - state.currents[k]);
  }
  return t;
}

}  // namespace denkai::method
