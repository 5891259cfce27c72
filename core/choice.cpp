#include "core/choice.h"

#include <thread>

#include "core/bem/constant_solver.h"
#include "core/bem/reach.h"
#include "core/bem/solver.h"
#include "core/bem3d/solver.h"
#include "core/fem/solver.h"
#include "core/fem3d/solver.h"
#include "core/grid/solver.h"
#include "core/grid3d/solver.h"
#include "core/relay.h"

namespace denkai {
namespace {

using SharedModel = std::shared_ptr<const model::Model>;

std::unique_ptr<method::Solver> by_boundary(const SharedModel& model, std::uint64_t host_limit,
                                            const Crew& crew) {
  if (const auto obstacle = bem::find_obstacle(*model)) throw *obstacle;
  const auto boundary = std::make_shared<const bem::Boundary>(model);
  if (const auto obstacle = bem::find_obstacle(*boundary)) throw *obstacle;
  if (model->settings.weight)
    return std::make_unique<bem::ConstantSolver>(boundary, host_limit, crew);
  return std::make_unique<bem::Solver>(boundary, host_limit, crew);
}

/// Finite elements give their field for nothing and to full accuracy, so a near tie goes to them.
bool clearly_faster(double by_boundary, double by_area) {
  constexpr double noticeable = 0.05;  // seconds
  return 1.5 * by_boundary + noticeable < by_area;
}

/// A prescribed mesh, or a limit on its size, means finite elements.
bool prescribes_mesh(const model::Settings& settings) {
  return settings.order || settings.size || settings.steps || settings.max_unknowns ||
         settings.refinement != model::Refinement::by_error;
}

class SolidRelay final : public Relay<method3d::Solver> {
 public:
  using Relay::Relay;

  [[nodiscard]] std::shared_ptr<const model3d::Model> model() const override {
    return active().model();
  }
  [[nodiscard]] double unknowns_for(const std::vector<double>& fractions) const override {
    return active().unknowns_for(fractions);
  }
  [[nodiscard]] double bytes_for(double unknowns) const override {
    return active().bytes_for(unknowns);
  }
};

/// Null where it refuses the job.
template <class Solver>
std::unique_ptr<method3d::Solver> attempt(const model3d::Draft& draft, std::uint64_t host_limit,
                                          const Crew& crew) {
  try {
    return std::make_unique<Solver>(draft, host_limit, crew);
  } catch (const InputError&) {
    return nullptr;
  } catch (const SolveError&) {
    return nullptr;
  }
}

/// Finite elements' cost grows much faster with the digits asked for than that of panels does. Even
/// their first mesh takes as long as a small job does on panels, so it is made only when needed.
std::unique_ptr<method3d::Solver> by_surfaces(const model3d::Draft& draft, std::uint64_t host_limit,
                                              const Crew& crew) {
  std::unique_ptr<method3d::Solver> first = attempt<bem3d::Solver>(draft, host_limit, crew);
  if (!first) return nullptr;
  return std::make_unique<SolidRelay>(
      std::move(first),
      SolidRelay::Reserve{.make = [=] { return attempt<fem3d::Solver>(draft, host_limit, crew); },
                          .grace = 3,
                          .steps = std::max(2.0, std::sqrt(1 / draft.settings.tolerance))});
}

}  // namespace

std::unique_ptr<method::Solver> choose_solver(const SharedModel& model, std::uint64_t host_limit,
                                              const Crew& crew) {
  const model::Settings& settings = model->settings;
  if (settings.method == model::Method::bem) return by_boundary(model, host_limit, crew);
  if (settings.method == model::Method::grid) {
    return std::make_unique<grid::Solver>(model, host_limit, crew);
  }
  fem::check_size(*model, host_limit);
  auto by_area = std::make_unique<fem::Solver>(model, host_limit, crew);
  if (settings.method == model::Method::fem || prescribes_mesh(settings) ||
      !clearly_faster(0, by_area->cost())) {
    return by_area;
  }
  try {
    auto rival = by_boundary(model, host_limit, crew);
    if (!clearly_faster(rival->cost(), by_area->cost())) return by_area;
    const auto held = std::make_shared<std::unique_ptr<method::Solver>>(std::move(by_area));
    return std::make_unique<Relay<method::Solver>>(
        std::move(rival),
        Relay<method::Solver>::Reserve{.make = [held] { return std::move(*held); }, .steps = 4});
  } catch (const InputError&) {
    return by_area;
  }
}

std::unique_ptr<method3d::Solver> choose_solver(const v1::Problem& problem,
                                                std::uint64_t host_limit, const Crew& crew) {
  model3d::Draft draft = model3d::make_draft(problem);
  if (draft.settings.method == model::Method::bem) {
    return std::make_unique<bem3d::Solver>(draft, host_limit, crew);
  }
  if (draft.settings.method == model::Method::grid) {
    return std::make_unique<grid3d::Solver>(std::move(draft), host_limit, crew);
  }
  if (draft.settings.method == model::Method::automatic && !prescribes_mesh(draft.settings)) {
    if (auto solver = by_surfaces(draft, host_limit, crew)) return solver;
  }
  return std::make_unique<fem3d::Solver>(std::move(draft), host_limit, crew);
}

Crew crew_for(const Resources& resources, const std::stop_token& stop) {
  const int cores = static_cast<int>(std::thread::hardware_concurrency());
  return {resources.threads > 0 ? resources.threads : cores, stop};
}

void check_method(const SharedModel& model, std::uint64_t host_limit, const Crew& crew) {
  const model::Method method = model->settings.method;
  if (method == model::Method::bem || method == model::Method::grid) {
    std::ignore = choose_solver(model, host_limit, crew);
  } else {
    fem::check_size(*model, host_limit);
  }
}

}  // namespace denkai
