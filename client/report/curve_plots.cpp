#include "client/report/curve_plots.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "client/draw/plain_electrodes.h"
#include "core/model/model.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {
namespace {

constexpr std::size_t most_plots = 50;
constexpr int samples = 300;
constexpr int most_measured = 1000;

/// Holds the solution, and a table's points or a law's equilibrium.
model::Interval window_of(const model::Polarization& curve,
                          const std::optional<model::Interval>& solution) {
  const auto [low, high] = solution.value_or(model::Interval{curve.rest(), curve.rest()});
  if (const auto& table = curve.measured()) {
    return {std::min(low, table->low), std::max(high, table->high)};
  }
  const model::Interval held{std::min(low, curve.rest()), std::max(high, curve.rest())};
  const double margin = solution ? std::max((held.high - held.low) / 4, 0.02) : 0.3;
  return {held.low - margin, held.high + margin};
}

bool spans_decades(const model::Polarization& curve) {
  if (curve.kinks().empty()) return !curve.straight();
  std::vector<double> sizes;
  for (const double drop : curve.kinks()) sizes.push_back(std::abs(curve.tangent(drop).current));
  const double largest = std::ranges::max(sizes);
  return std::ranges::any_of(
      sizes, [&](double size) { return size > 1e-12 * largest && size < largest / 300; });
}

/// Whether a linear axis would show a tenth of the curve, such as a passive range, as zero.
bool is_often_small(const std::vector<std::array<double, 2>>& points) {
  double largest = 0;
  for (const auto& [drop, current] : points) largest = std::max(largest, std::abs(current));
  const auto is_small = [&](const auto& point) { return std::abs(point[1]) < largest / 100; };
  return 10 * std::ranges::count_if(points, is_small) > std::ssize(points);
}

/// A program may have sent any number of points, and any numbers.
std::vector<std::array<double, 2>> scan_of(const v1::Problem& problem, const std::string& name) {
  const auto& scan =
      std::ranges::find(problem.polarizations(), name, &v1::Polarization::name)->table().measured();
  std::vector<std::array<double, 2>> points;
  for (int i = 0; i < scan.size(); i += 1 + (scan.size() - 1) / most_measured) {
    const std::array point{scan[i].potential(), scan[i].current_density()};
    if (std::isfinite(point[0]) && std::isfinite(point[1])) points.push_back(point);
  }
  return points;
}

CurvePlot plot_of(const v1::Problem& problem, const model::Polarization& curve,
                  const std::optional<model::Interval>& solution) {
  const auto [low, high] = window_of(curve, solution);
  std::vector<double> drops = curve.kinks();
  if (drops.size() > samples) drops.clear();
  for (int k = 0; k <= samples; ++k) drops.push_back(std::lerp(low, high, 1.0 * k / samples));
  std::ranges::sort(drops);

  CurvePlot plot{.name = curve.name(), .logarithmic = spans_decades(curve), .solution = solution};
  for (const double drop : drops) plot.points.push_back({drop, curve.tangent(drop).current});
  plot.measured = scan_of(problem, curve.name());
  plot.logarithmic = plot.logarithmic || (!plot.measured.empty() && is_often_small(plot.points));
  return plot;
}

}  // namespace

std::vector<CurvePlot> curve_plots(const v1::Problem& problem, const model::Model& model,
                                   const post::FieldSampler& sampler) {
  const model::Conditions& conditions = model.conditions;
  const std::vector<std::optional<model::Interval>> ranges = curve_ranges(model, sampler);
  std::vector<CurvePlot> plots;
  for (int c = 0; c < std::ssize(ranges) && plots.size() < most_plots; ++c) {
    if (std::ranges::count(conditions.curve_of_face, c) == 0) continue;
    plots.push_back(plot_of(problem, conditions.curves[c], ranges[c]));
  }
  return plots;
}

std::vector<CurvePlot> curve_plots(const v1::Problem& problem, const PaintedFaces& painted) {
  const std::vector<model::Polarization> curves = model::make_curves(problem);
  std::map<std::string, std::optional<model::Interval>> ranges;
  std::set<std::string> in_doubt;
  std::vector<std::optional<PlainElectrode>> electrodes;
  for (const v1::Condition& condition : problem.conditions()) {
    electrodes.push_back(plain_electrode(condition, curves));
    for (const v1::Surface& surface : condition.polarization()) {
      ranges.try_emplace(surface.curve());
      if (!electrodes.back()) in_doubt.insert(surface.curve());
    }
  }
  for (const post::Faces::Triangle& triangle : painted.faces().triangles) {
    const int c = painted.surfaces()[painted.surface_of(triangle)].condition;
    if (c < 0 || !electrodes[c] || in_doubt.contains(electrodes[c]->curve->name())) continue;
    std::optional<model::Interval>& range = ranges[electrodes[c]->curve->name()];
    for (const unsigned node : triangle.nodes) {
      const double drop =
          electrodes[c]->voltage - painted.faces().nodes[node].values[post::Faces::potential];
      const model::Interval known = range.value_or(model::Interval{drop, drop});
      range = {std::min(known.low, drop), std::max(known.high, drop)};
    }
  }
  std::vector<CurvePlot> plots;
  for (const model::Polarization& curve : curves) {
    if (ranges.contains(curve.name()) && plots.size() < most_plots)
      plots.push_back(plot_of(problem, curve, ranges[curve.name()]));
  }
  return plots;
}

}  // namespace denkai::client
