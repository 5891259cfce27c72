#include "core/forecast.h"

#include <algorithm>

#include "core/accuracy.h"
#include "core/choice.h"
#include "core/fem3d/solver.h"

namespace denkai {
namespace {

/// A mesh with no more is a poor guide, and quick to refine.
constexpr int trial_unknowns = 25'000;
constexpr double idle_bytes = 40e6;
constexpr double grid_bytes_per_unknown = 250;

/// `elements` is the solver itself, or null for a grid.
double unknowns_needed(method3d::Solver& solver, const fem3d::Solver* elements) {
  const model::Settings& settings = solver.model()->settings;
  while (true) {
    method::Outcome outcome = solver.solve();
    const Verdict verdict = judge(*solver.model(), outcome.estimates);
    if (settings.steps || verdict.error.value_or(0) <= settings.tolerance) return outcome.unknowns;
    // A grid's errors go as the square of its step; the other power is a rule of thumb.
    const double fraction = std::ranges::min(verdict.fractions);
    const double needed = elements == nullptr
                              ? outcome.unknowns * std::pow(fraction, -1.5)
                              : std::max(outcome.unknowns * std::pow(fraction, -0.3),
                                         elements->unknowns_for(verdict.fractions));
    if (outcome.unknowns > trial_unknowns || elements == nullptr ||
        solver.refine(verdict.fractions) != method::Solver::Refinement::done) {
      return needed;
    }
  }
}

}  // namespace

std::optional<Forecast> forecast(const v1::Problem& problem, const Resources& resources) {
  if (problem.space() != v1::SPACE_3D) return std::nullopt;
  const auto solver = choose_solver(problem, resources.max_unknowns, crew_for(resources, {}));
  const auto* elements = dynamic_cast<const fem3d::Solver*>(solver.get());
  const model::Settings& settings = solver->model()->settings;
  double unknowns =
      settings.cells ? std::pow(*settings.cells + 1, 3) : unknowns_needed(*solver, elements);
  const bool doubles = elements == nullptr || settings.refinement == model::Refinement::uniform;
  unknowns *= std::pow(doubles ? 8 : 2, settings.steps.value_or(0));
  const auto limit = static_cast<double>(solver->limit());
  const double each = elements != nullptr ? elements->bytes_per_unknown() : grid_bytes_per_unknown;
  unknowns = std::min(unknowns, limit);
  return Forecast{unknowns, idle_bytes + each * unknowns, idle_bytes + each * limit};
}

}  // namespace denkai
