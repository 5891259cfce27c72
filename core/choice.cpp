#include "core/choice.h"

#include <thread>

#include "core/bem/constant_solver.h"
#include "core/bem/reach.h"
#include "core/bem/solver.h"
#include "core/fem/solver.h"
#include "core/fem3d/solver.h"
#include "core/grid/solver.h"
#include "core/grid3d/solver.h"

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

/// Boundary elements, until they stall or turn out dear; then finite elements.
class Relay final : public method::Solver {
 public:
  Relay(std::unique_ptr<Solver> first, std::unique_ptr<Solver> reserve)
      : active_(std::move(first)), reserve_(std::move(reserve)) {}

  [[nodiscard]] model::Method kind() const override { return active_->kind(); }
  [[nodiscard]] std::uint64_t limit() const override { return active_->limit(); }
  [[nodiscard]] double cost() const override { return active_->cost(); }

  [[nodiscard]] method::Outcome solve() override {
    try {
      spent_ += active_->cost();
      return active_->solve();
    } catch (const SolveError&) {
      if (!reserve_) throw;
    }
    active_ = std::move(reserve_);
    return active_->solve();
  }

  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override {
    const Refinement refinement = active_->refine(fractions);
    // The reserve, too, would take more than its first step.
    constexpr double steps_in_reserve = 4;
    if (!reserve_ || (refinement == Refinement::done &&
                      spent_ + active_->cost() < steps_in_reserve * reserve_->cost())) {
      return refinement;
    }
    active_ = std::move(reserve_);
    return Refinement::done;
  }

 private:
  std::unique_ptr<Solver> active_;
  std::unique_ptr<Solver> reserve_;
  double spent_ = 0;
};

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
    return std::make_unique<Relay>(std::move(rival), std::move(by_area));
  } catch (const InputError&) {
    return by_area;
  }
}

std::unique_ptr<method3d::Solver> choose_solver(const v1::Problem& problem,
                                                std::uint64_t host_limit, const Crew& crew) {
  model3d::Draft draft = model3d::make_draft(problem);
  if (draft.settings.method == model::Method::bem) {
    throw InputError(draft.settings.weight ? "solve.weight" : "solve.method",
                     Reason::not_applicable,
                     R"(boundary elements cannot solve a 3D job yet. Use "method: fem")");
  }
  if (draft.settings.method == model::Method::grid) {
    return std::make_unique<grid3d::Solver>(std::move(draft), host_limit, crew);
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
