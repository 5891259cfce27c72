#include "core/forecast.h"

#include <algorithm>

#include "core/accuracy.h"
#include "core/choice.h"

namespace denkai {
namespace {

/// A step that takes no longer is a poor guide, and quick to refine.
constexpr double trial_seconds = 0.5;
constexpr double idle_bytes = 40e6;

double unknowns_needed(method3d::Solver& solver, const model3d::Model& model) {
  const model::Settings& settings = model.settings;
  if (settings.cells) return std::pow(*settings.cells + 1, 3);
  while (true) {
    method::Outcome outcome = solver.solve();
    const Verdict verdict = judge(model, outcome.estimates);
    if (settings.steps || (verdict.error && *verdict.error <= settings.tolerance)) {
      return outcome.unknowns;
    }
    const double needed = solver.unknowns_for(verdict.fractions);
    if ((verdict.error && solver.cost() > trial_seconds) ||
        solver.refine(verdict.fractions) != method::Solver::Refinement::done) {
      return needed;
    }
  }
}

/// Of the unknowns, in each of a fixed number of steps.
double growth_of(model::Method method, const model::Settings& settings) {
  if (method == model::Method::grid) return 8;
  if (settings.refinement != model::Refinement::uniform) return 2;
  return method == model::Method::bem ? 4 : 8;
}

}  // namespace

std::optional<Forecast> forecast(const v1::Problem& problem, const Resources& resources) {
  if (problem.space() != v1::SPACE_3D) return std::nullopt;
  const auto solver = choose_solver(problem, resources.max_unknowns, crew_for(resources, {}));
  const std::shared_ptr<const model3d::Model> model = solver->model();
  double unknowns = unknowns_needed(*solver, *model);
  unknowns *=
      std::pow(growth_of(solver->kind(), model->settings), model->settings.steps.value_or(0));
  const auto limit = static_cast<double>(solver->limit());
  unknowns = std::min(unknowns, limit);
  return Forecast{unknowns, idle_bytes + solver->bytes_for(unknowns),
                  idle_bytes + solver->bytes_for(limit), model->warnings};
}

}  // namespace denkai
