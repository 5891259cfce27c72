#include "core/solve.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <memory>
#include <new>
#include <optional>
#include <tuple>
#include <utility>

#include "core/accuracy.h"
#include "core/choice.h"
#include "core/model/spelling.h"
#include "core/report.h"

namespace denkai {
namespace {

using Clock = std::chrono::steady_clock;

/// Steps in a row that may fail to cut the error by a fifth, before it counts as stuck.
constexpr int patience = 6;
/// Above this relative error, a growing estimate means that refinement is finding more of the
/// field.
constexpr double unresolved = 1e-2;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::shared_ptr<const model::Model> checked_model(const v1::Problem& problem,
                                                  const std::stop_token& stop) {
  model::Model model = model::make_model(problem, stop);
  const double noise = model.coordinate_noise;
  if (noise > model.settings.tolerance && norm(model.device.origin) > 10 * model.device.size) {
    model.warnings.push_back(
        fmt::format("the device is so far from the origin that its coordinates fix its finest "
                    "feature only to {:.1g} of its size. The errors leave that out",
                    noise));
  }
  return std::make_shared<const model::Model>(std::move(model));
}

/// A problem that has passed every check, and what will solve it.
struct Plan {
  std::shared_ptr<const model::Goal> goal;
  std::unique_ptr<method::Solver> solver;
  model::Misfit misfit;
};

Plan make_plan(const v1::Problem& problem, const Resources& resources,
               const std::stop_token& stop) {
  const Crew crew = crew_for(resources, stop);
  if (problem.space() == v1::SPACE_3D) {
    auto solver = choose_solver(problem, resources.max_unknowns, crew);
    return {solver->model(), std::move(solver), model::Misfit(problem)};
  }
  const std::shared_ptr<const model::Model> model = checked_model(problem, stop);
  return {model, choose_solver(model, resources.max_unknowns, crew), model::Misfit(problem)};
}

v1::Method to_message(model::Method method) {
  if (method == model::Method::grid) return v1::METHOD_GRID;
  return method == model::Method::bem ? v1::METHOD_BEM : v1::METHOD_FEM;
}

FieldSource field_of(std::shared_ptr<const method::Snapshot> snapshot) {
  return [kept = std::move(snapshot)] { return kept->field(); };
}

/// Solves and refines until the tolerance is met, or something stops it.
class AccuracyLoop {
 public:
  AccuracyLoop(Plan plan, Clock::time_point start, double max_seconds)
      : start_(start),
        model_(std::move(plan.goal)),
        settings_(model_->settings),
        time_limit_(std::min(max_seconds, settings_.time_limit.value_or(max_seconds))),
        solver_(std::move(plan.solver)),
        misfit_(std::move(plan.misfit)) {}

  Solution run(const Observer& observer) && {
    std::optional<v1::StopReason> reason;
    while (!reason) {
      reason = advance(observer);
    }
    return finish(*reason);
  }

 private:
  struct Attempt : method::Outcome {
    model::Method method = model::Method::fem;
    Verdict verdict;
  };

  [[nodiscard]] bool met(const Verdict& verdict) const {
    return verdict.error && *verdict.error <= settings_.tolerance;
  }

  /// Once there is a result, a step that fails only ends the refinement.
  std::optional<v1::StopReason> advance(const Observer& observer) {
    Attempt attempt;
    try {
      if (const auto obstacle = best_ ? refine() : std::nullopt) return obstacle;
      attempt = {solver_->solve(), solver_->kind(), {}};
      if (!std::ranges::all_of(attempt.estimates, is_defined))
        throw SolveError("the solution is not finite");
    } catch (const SolveError&) {
      if (!best_) throw;
      return v1::STOP_REASON_PRECISION_LIMIT;
    } catch (const InputError& error) {
      // In 3D, each mesh is checked anew.
      throw SolveError(fmt::format("a finer mesh shows that {}", error.what()));
    } catch (const std::bad_alloc&) {
      if (!best_) throw SolveError("there is not enough memory for the first mesh");
      out_of_memory_ = true;
      return v1::STOP_REASON_UNKNOWNS_LIMIT;
    }
    misfit_matters_ = add_misfit(misfit_, *model_, attempt.estimates);
    attempt.verdict = judge(*model_, attempt.estimates);
    record(attempt, observer);
    fractions_ = attempt.verdict.fractions;

    const double error = attempt.verdict.error.value_or(0);
    idle_steps_ = error < 0.8 * least_error_ ? 0 : idle_steps_ + 1;
    least_error_ = std::min(least_error_, error);
    // Rounding that refinement amplifies shows as an error far above the least.
    if (least_error_ < unresolved && error > 10 * least_error_) ++idle_steps_;
    if (error == least_error_ || least_error_ > unresolved || settings_.steps)
      best_ = std::move(attempt);

    if (settings_.steps) {
      if (result_.steps_size() > *settings_.steps) return v1::STOP_REASON_STEPS_DONE;
    } else if (met(best_->verdict)) {
      return v1::STOP_REASON_TOLERANCE_MET;
    } else if (idle_steps_ >= (least_error_ > unresolved ? 3 : 1) * patience) {
      return v1::STOP_REASON_PRECISION_LIMIT;
    }
    return std::nullopt;
  }

  void record(const Attempt& attempt, const Observer& observer) {
    v1::Step step;
    step.set_index(result_.steps_size());
    step.set_unknowns(attempt.unknowns);
    step.set_elements(attempt.elements);
    if (attempt.iterations) step.set_iterations(*attempt.iterations);
    if (attempt.condition) step.set_condition(*attempt.condition);
    if (attempt.verdict.error) step.set_error(*attempt.verdict.error);
    step.set_seconds(seconds_since(step_start_));
    *result_.add_steps() = step;
    if (observer) {
      for (std::size_t i = 0; i < attempt.estimates.size(); ++i) {
        const model::Output& output = model_->outputs.list[i];
        if (output.name.empty() || std::holds_alternative<model::Profile>(output.quantity))
          continue;
        *step.add_outputs() = describe(model_->setup(), output, attempt.estimates[i]);
      }
      observer(step, field_of(attempt.snapshot));
    }
    step_start_ = Clock::now();
  }

  std::optional<v1::StopReason> refine() {
    if (seconds_since(start_) >= time_limit_) return v1::STOP_REASON_TIME_LIMIT;
    const double last_cost = solver_->cost();
    const method::Solver::Refinement refinement = solver_->refine(fractions_);
    if (refinement == method::Solver::Refinement::too_large) return v1::STOP_REASON_UNKNOWNS_LIMIT;
    if (refinement == method::Solver::Refinement::exhausted && !settings_.steps) {
      return v1::STOP_REASON_PRECISION_LIMIT;
    }
    // A step cannot be broken off, so one that would end too late is not begun.
    const double next = result_.steps().rbegin()->seconds() * solver_->cost() / last_cost;
    if (seconds_since(start_) + next > time_limit_) return v1::STOP_REASON_TIME_LIMIT;
    return std::nullopt;
  }

  [[nodiscard]] std::string explain(v1::StopReason reason) const {
    std::string cause = misfit_matters_ ? "the misfit of the arcs that stand for splines"
                                        : "rounding, or the reach of refinement,";
    if (reason == v1::STOP_REASON_TIME_LIMIT)
      cause = fmt::format("the limit of {:g} s, which another step would pass,", time_limit_);
    if (reason == v1::STOP_REASON_UNKNOWNS_LIMIT) {
      cause = out_of_memory_ ? "a lack of memory"
                             : fmt::format("the limit of {} unknowns", solver_->limit());
    }
    if (settings_.steps) {
      return fmt::format("{} stopped the solve after {} of its {} steps", cause,
                         result_.steps_size() - 1, *settings_.steps);
    }
    if (!best_->verdict.error)
      return cause + " stopped the solve before its error could be estimated";
    const std::string& name = model_->outputs.list[best_->verdict.worst].name;
    return fmt::format(
        "{} stopped the solve short of the tolerance {:g}: {} has a relative error of {:.2g}",
        cause, settings_.tolerance, name.empty() ? "the field" : model::in_quotes(name),
        *best_->verdict.error);
  }

  Solution finish(v1::StopReason reason) {
    result_.set_converged(met(best_->verdict));
    result_.set_stop_reason(reason);
    result_.set_method(to_message(best_->method));
    result_.set_unknowns(best_->unknowns);
    for (const std::string& warning : model_->warnings) result_.add_warnings(warning);
    for (const std::string& warning : best_->warnings) result_.add_warnings(warning);
    if (reason != v1::STOP_REASON_TOLERANCE_MET && reason != v1::STOP_REASON_STEPS_DONE) {
      result_.add_warnings(explain(reason));
    } else if (result_.unknowns() > solver_->limit()) {
      result_.add_warnings(fmt::format(
          "even the coarsest mesh has more than the {} unknowns allowed", solver_->limit()));
    }
    for (std::size_t i = 0; i < best_->estimates.size(); ++i) {
      const model::Output& output = model_->outputs.list[i];
      if (output.name.empty()) continue;
      v1::OutputValue& value = *result_.add_outputs() =
          describe(model_->setup(), output, best_->estimates[i]);
      if (const auto* profile = std::get_if<model::Profile>(&output.quantity)) {
        value.MergeFrom(best_->snapshot->profile(*profile));
      }
      if (!is_defined(best_->estimates[i])) {
        result_.add_warnings(
            model::in_quotes(output.name) +
            " has no value: it is undefined or unbounded within its inputs' errors");
      }
    }
    result_.set_seconds(seconds_since(start_));
    return {std::move(result_), field_of(best_->snapshot)};
  }

  Clock::time_point start_;
  Clock::time_point step_start_ = start_;
  std::shared_ptr<const model::Goal> model_;
  const model::Settings& settings_;
  double time_limit_;
  std::unique_ptr<method::Solver> solver_;
  model::Misfit misfit_;
  v1::Result result_;
  std::optional<Attempt> best_;
  std::vector<double> fractions_;
  double least_error_ = geometry::Box::far;
  int idle_steps_ = 0;
  bool out_of_memory_ = false;
  bool misfit_matters_ = false;
};

}  // namespace

std::vector<std::string> validate(const v1::Problem& problem, const Resources& resources,
                                  const std::stop_token& stop) {
  if (problem.space() == v1::SPACE_3D) return make_plan(problem, resources, stop).goal->warnings;
  const std::shared_ptr<const model::Model> model = checked_model(problem, stop);
  std::ignore = model::Misfit(problem);
  check_method(model, resources.max_unknowns, crew_for(resources, stop));
  return model->warnings;
}

Solution solve(const v1::Problem& problem, const Resources& resources, const Observer& observer,
               const std::stop_token& stop) {
  const Clock::time_point start = Clock::now();
  return AccuracyLoop(make_plan(problem, resources, stop), start, resources.max_seconds)
      .run(observer);
}

}  // namespace denkai
