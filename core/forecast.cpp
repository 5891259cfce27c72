#include "core/forecast.h"

#include <algorithm>
#include <thread>

#include "core/accuracy.h"
#include "core/choice.h"
#include "core/fem3d/solver.h"

namespace denkai {
namespace {

constexpr double idle_bytes = 40e6;
constexpr double grid_bytes_per_unknown = 250;

}  // namespace

std::optional<Forecast> forecast(const v1::Problem& problem, const Resources& resources) {
  if (problem.space() != v1::SPACE_3D) return std::nullopt;
  const int cores = static_cast<int>(std::thread::hardware_concurrency());
  const auto solver = choose_solver(problem, resources.max_unknowns,
                                    {resources.threads > 0 ? resources.threads : cores});
  const auto* elements = dynamic_cast<const fem3d::Solver*>(solver.get());
  const model::Settings& settings = solver->model()->settings;
  double unknowns = 0;
  if (settings.cells) {
    unknowns = std::pow(*settings.cells + 1, 3);
  } else {
    method::Outcome first = solver->solve();
    const std::vector<double> fractions = judge(*solver->model(), first.estimates).fractions;
    // A grid's errors go as the square of its step.
    const double growth = fractions.empty() ? 1 : std::pow(std::ranges::min(fractions), -1.5);
    unknowns = settings.steps        ? first.unknowns
               : elements != nullptr ? elements->unknowns_for(fractions)
                                     : first.unknowns * growth;
  }
  const bool doubles = elements == nullptr || settings.refinement == model::Refinement::uniform;
  unknowns *= std::pow(doubles ? 8 : 2, settings.steps.value_or(0));
  const auto limit = static_cast<double>(solver->limit());
  const double each = elements != nullptr ? elements->bytes_per_unknown() : grid_bytes_per_unknown;
  unknowns = std::min(unknowns, limit);
  return Forecast{unknowns, idle_bytes + each * unknowns, idle_bytes + each * limit};
}

}  // namespace denkai
