#include "core/method/electrodes.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/method/interface.h"
#include "core/model/spelling.h"

namespace denkai::method {
namespace {

using model::in_quotes;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int max_solves = 200;
/// Projection is fast, but only descent is sure. It takes over after this many solves, or this
/// many that bring nothing.
constexpr int max_projections = 40;
constexpr int max_projections_with_humps = 8;
constexpr int patience = 4;
/// Slopes that have changed by less than this fraction are kept.
constexpr double chord = 1e-4;
/// V. Rounding in a curve is that of drops at least this large.
constexpr double least_drop = 0.01;

/// How far a solution's currents are from the curves', as fractions of them.
struct Misfit {
  double worst = 0;
  double mean = 0;
};

class Newton {
 public:
  Newton(const Interface& interface, const LinearSolve& solve)
      : interface_(interface), solve_(solve) {
    for (int k = 0; k < interface.size(); ++k) humps_ |= !interface.curve(k).monotone();
  }

  /// False if it gives up.
  bool run(const linalg::Vector& guess) {
    descending_ = humps_ && !guess.empty();
    Tangents points = guess.empty() ? cold_start() : interface_.tangents(guess);
    while (settled_.iterations < max_solves && solve_with(points)) {
      const Misfit misfit = measure();
      if (converged(misfit)) return true;
      follow(misfit);
      if (!descending_) points = project(points);
      if (descending_) points = interface_.tangents(anchor_.drops);
    }
    return false;
  }

  [[nodiscard]] Settled& settled() { return settled_; }

 private:
  /// A curve may be all but flat at rest, so it starts no flatter than the electrolyte's line.
  [[nodiscard]] Tangents cold_start() const {
    Tangents points;
    for (int k = 0; k < interface_.size(); ++k) {
      const model::Polarization& curve = interface_.curve(k);
      auto& point = points.emplace_back(curve.tangent(curve.rest()));
      if (!curve.straight()) point.slope = std::max(point.slope, interface_.load(k));
    }
    return points;
  }

  /// No line is quite flat, as nothing else may fix a level. Falling ones are turned up, if asked.
  [[nodiscard]] Tangents lines_through(Tangents points, bool rising) const {
    for (int k = 0; k < interface_.size(); ++k) {
      auto& [drop, current, slope] = points[k];
      if (slope < 0 && !rising) continue;
      slope = std::max({slope, -0.1 * slope, flattest_ * interface_.load(k),
                        1e-9 * std::abs(current) / (1 + std::abs(drop))});
    }
    return points;
  }

  bool try_lines(Tangents lines) {
    const auto alike = [](const auto& a, const auto& b) {
      return std::abs(a.slope - b.slope) <= chord * std::abs(a.slope);
    };
    const bool same = std::ranges::equal(lines, settled_.tangents, alike);
    for (std::size_t k = 0; same && k < lines.size(); ++k) {
      lines[k].slope = settled_.tangents[k].slope;
    }
    linalg::Vector drops = solve_(lines, same);
    ++settled_.iterations;
    if (drops.size() != lines.size() ||
        !std::ranges::all_of(drops, [](double drop) { return std::abs(drop) < 1e40; })) {
      settled_.tangents.clear();
      return false;
    }
    latest_ = {drops, {}};
    for (std::size_t k = 0; k < lines.size(); ++k)
      latest_.currents.push_back(lines[k].at(drops[k]));
    settled_.tangents = std::move(lines);
    settled_.drops = std::move(drops);
    return true;
  }

  bool solve_with(const Tangents& points) {
    const bool falls = std::ranges::any_of(points, [](const auto& p) { return p.slope < 0; });
    const bool trusted = descending_ && !std::exchange(uphill_, false);
    if (falls && trusted && try_lines(lines_through(points, false))) return true;
    for (; flattest_ < 1; flattest_ *= 1e3) {
      if (try_lines(lines_through(points, true))) return true;
    }
    return false;
  }

  [[nodiscard]] Misfit measure() const {
    double area = 0;
    double gross = 0;
    for (int k = 0; k < interface_.size(); ++k) {
      area += interface_.area(k);
      gross += interface_.area(k) * std::abs(latest_.currents[k]);
    }
    Misfit misfit;
    double blur = 0;
    for (int k = 0; k < interface_.size(); ++k) {
      const double drop = std::abs(latest_.drops[k]) + least_drop;
      const double current = latest_.currents[k];
      const double slope = std::abs(settled_.tangents[k].slope);
      const double miss = std::abs(interface_.curve(k).tangent(latest_.drops[k]).current - current);
      misfit.worst =
          std::max(misfit.worst, miss / (std::abs(current) + gross / area + 1e-3 * slope * drop));
      misfit.mean += interface_.area(k) * miss;
      blur += interface_.area(k) * (slope + interface_.load(k)) * drop;
    }
    misfit.mean /= gross + 1e-7 * blur;
    return misfit;
  }

  /// To rounding, or to the noise of the linear solver.
  bool converged(const Misfit& misfit) {
    const bool gains = misfit.worst < 0.7 * least_.worst || misfit.mean < 0.7 * least_.mean;
    least_ = {std::min(least_.worst, misfit.worst), std::min(least_.mean, misfit.mean)};
    stagnant_ = gains ? 0 : stagnant_ + 1;
    return misfit.worst < 1e-12 || (stagnant_ >= 1 && misfit.mean < 1e-12 && misfit.worst < 1e-6) ||
           (stagnant_ >= 3 && misfit.mean < 1e-8) || (stagnant_ >= 12 && misfit.mean < 1e-5);
  }

  /// Keeps the state of least energy so far. Near the end, rounding would mislead the search.
  void follow(const Misfit& misfit) {
    if (anchor_.drops.empty() || misfit.mean < 1e-8) {
      anchor_ = latest_;
    } else {
      uphill_ = interface_.descend(anchor_, latest_) <= 0;
    }
  }

  Tangents project(const Tangents& near) {
    Tangents points = interface_.project(latest_, near);
    double distance = 0;
    for (int k = 0; k < interface_.size(); ++k) {
      distance += interface_.area(k) * std::abs(points[k].drop - latest_.drops[k]);
    }
    idle_ = distance < 0.9 * nearest_ ? 0 : idle_ + 1;
    nearest_ = std::min(nearest_, distance);
    descending_ = idle_ >= patience ||
                  settled_.iterations >= (humps_ ? max_projections_with_humps : max_projections);
    return points;
  }

  const Interface& interface_;
  const LinearSolve& solve_;
  /// Some curve is not monotone.
  bool humps_ = false;
  Settled settled_;
  State latest_;
  State anchor_;
  /// The least slope, as a fraction of the load line's.
  double flattest_ = 1e-12;
  bool descending_ = false;
  /// The last step did not lead downhill.
  bool uphill_ = false;
  Misfit least_{infinity, infinity};
  int stagnant_ = 0;
  double nearest_ = infinity;
  int idle_ = 0;
};

/// The drops that each electrode has with each curve.
using Spans = std::map<std::pair<int, int>, model::Interval>;

Spans spans_of(const model::Conditions& conditions, const std::vector<Site>& sites,
               const linalg::Vector& drops) {
  Spans spans;
  for (std::size_t k = 0; k < sites.size(); ++k) {
    const std::pair key{conditions.of_face[sites[k].face], conditions.curve_of_face[sites[k].face]};
    auto& span = spans.try_emplace(key, model::Interval{drops[k], drops[k]}).first->second;
    span = {std::min(span.low, drops[k]), std::max(span.high, drops[k])};
  }
  return spans;
}

model::Warnings warnings_for(const model::Conditions& conditions, const Spans& spans) {
  model::Warnings warnings;
  std::set<int> humped;
  for (const auto& [key, span] : spans) {
    const model::Polarization& curve = conditions.curves[key.second];
    if (!curve.monotone() && humped.insert(key.second).second) {
      warnings.push_back(
          fmt::format("the polarization {} is not monotone, so other solutions may exist besides "
                      "this one",
                      in_quotes(curve.name())));
    }
    if (!curve.measured()) continue;
    const auto [low, high] = *curve.measured();
    for (const auto& [drop, end] :
         {std::pair{std::min(span.low, low), low}, {std::max(span.high, high), high}}) {
      if (std::abs(drop - end) <= 1e-9 * (high - low)) continue;
      warnings.push_back(fmt::format(
          "{} leaves the range of the table {}: its electrode potential reaches {:.4g} V, which is "
          "{:.3g} V {} the table's end at {:.4g} V. The end slope is extended",
          in_quotes(conditions.list[key.first].name), in_quotes(curve.name()), drop,
          std::abs(drop - end), drop < end ? "below" : "above", end));
    }
  }
  return warnings;
}

std::string explain_failure(const Interface& interface) {
  std::string cause = "The curves may be too steep or too flat for the drive: check their units";
  for (int k = 0; k < interface.size(); ++k) {
    const model::Polarization& curve = interface.curve(k);
    if (!curve.monotone()) {
      return fmt::format(
          "no stable state of the electrodes was found: the polarization {} is not monotone, and "
          "a cell may have none where its current falls. Extend the table until it rises at both "
          "ends, or smooth it",
          in_quotes(curve.name()));
    }
    if (std::isfinite(curve.currents().low) || std::isfinite(curve.currents().high)) {
      cause = fmt::format("The sources may ask for more current than {} can carry",
                          in_quotes(curve.name()));
    }
  }
  return "Newton's method found no state of the electrodes. " + cause;
}

}  // namespace

Settled settle(const Bath& bath, const std::vector<Site>& sites, const linalg::Vector& guess,
               const LinearSolve& solve) {
  const Interface interface(bath, sites);
  Newton newton(interface, solve);
  if (!newton.run(guess)) {
    if (guess.empty()) throw SolveError(explain_failure(interface));
    Settled afresh = settle(bath, sites, {}, solve);
    afresh.iterations += newton.settled().iterations;
    return afresh;
  }
  Settled settled = std::move(newton.settled());
  settled.warnings = warnings_for(bath.conditions, spans_of(bath.conditions, sites, settled.drops));
  return settled;
}

}  // namespace denkai::method
