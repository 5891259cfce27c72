#include "core/grid/ladder.h"

#include <algorithm>

namespace denkai::grid {
namespace {

/// Stands for an error that falls only as the logarithm of the step.
constexpr double slowest_order = 0.1;
constexpr double least_growth = 1.3;

/// Thin wires and narrow gaps show here, before they show in the differences.
double observed_order(const Roughness& fine, const Rung& coarse) {
  if (fine.scatter <= 1e-16 * fine.action) return 2;
  return std::log(coarse.sounding->roughness.scatter / fine.scatter) / std::log(coarse.ratio);
}

}  // namespace

double set_error(Sounding& fine, std::span<const Rung> rungs, const Prospect& prospect) {
  Estimate& estimate = fine.estimate;
  const Trouble& trouble = prospect.trouble;
  const double expected = trouble.rough ? 0 : prospect.order / (fine.is_one_sided ? 2 : 1);
  const double order = std::max(std::min(expected, observed_order(fine.roughness, rungs.back())),
                                std::min(slowest_order, prospect.exponent));
  double error = fine.doubt;
  double size = estimate.scale;
  for (const auto& [coarse, ratio] : rungs) {
    for (std::size_t k = 0; k < estimate.values.size(); ++k) {
      const double difference = std::abs(estimate.values[k] - coarse->estimate.values[k]);
      error = std::max(error, difference / (std::pow(ratio, order) - 1));
      size = std::max(size, std::abs(estimate.values[k]));
    }
  }
  // No grid sees these, so their differences say nothing. A field may grow as 1 / r toward them.
  if (trouble.jump) error = std::max(error, size);
  if (trouble.length) {
    error = std::max(
        error, std::max(size * prospect.step, estimate.scale * prospect.size) / *trouble.length);
  }
  if (fine.roughness.unresolved > 0) {
    error = std::max(error, size * fine.roughness.unresolved / fine.roughness.action);
  }
  estimate.rounding = prospect.noise * size;
  estimate.error = safety * error + estimate.rounding;
  return order;
}

double growth_for(const std::vector<double>& fractions, const model::Settings& settings,
                  double most, double room) {
  const double fraction = fractions.empty() ? 1 : std::ranges::min(fractions);
  const double growth =
      settings.steps ? 2 : std::clamp(std::pow(fraction, -0.5), least_growth, most);
  if (growth > room && (settings.steps || room < 1.1)) return 0;
  return std::min(growth, room);
}

}  // namespace denkai::grid
