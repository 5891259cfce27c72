#include "core/bem/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/bem/adaptation.h"
#include "core/bem/division.h"
#include "core/bem/outputs.h"
#include "core/bem/reach.h"

namespace denkai::bem {
namespace {

/// First panels that would have more aim lower, and leave it to the estimate to say where more is
/// needed.
constexpr int comfortable_unknowns = 5000;
/// The matrices' first accuracy, against the tolerance.
constexpr double accuracy_share = 1e-4;
constexpr double coarsest_accuracy = 1e-7;
/// The most of an output's allowed error that is left to noise.
constexpr double noise_share = 0.2;

}  // namespace

Solver::Solver(std::shared_ptr<const Boundary> boundary, std::uint64_t host_limit, Crew crew)
    : boundary_(std::move(boundary)),
      host_limit_(host_limit),
      crew_(std::move(crew)),
      accuracy_(std::clamp(accuracy_share * boundary_->model().settings.tolerance, finest_accuracy,
                           coarsest_accuracy)) {
  const model::Settings& settings = boundary_->model().settings;
  const bool graded =
      settings.weight || (!settings.steps && settings.refinement == model::Refinement::by_error);
  for (double tolerance = settings.tolerance; tolerance < 1; tolerance *= 10) {
    panels_ = divide(*boundary_, tolerance, graded, unknowns_allowed(host_limit_), crew_);
    if (fits(panels_) && (unknowns() <= comfortable_unknowns || tolerance > 1e-3)) return;
  }
  if (!panels_.empty() && count_nodes(*boundary_, Enrichment(*boundary_, panels_).panels) <=
                              unknowns_allowed(host_limit_))
    return;
  model::Path(settings.size && !settings.weight ? "solve.size" : "solve.method")
      .refuse(
          Reason::limit_exceeded,
          fmt::format("even the first panels would have more than the {} unknowns that boundary "
                      "elements are allowed. Use \"method: fem\"",
                      unknowns_allowed(host_limit_)));
}

std::uint64_t Solver::limit() const {
  return unknowns_allowed(host_limit_, boundary_->model().settings);
}

double Solver::cost() const { return step_cost(boundary_->model(), unknowns()); }

/// A fixed degree is that of the coarse panels, and the finer ones only judge them.
int Solver::count_unknowns(const std::vector<Panel>& coarse) const {
  if (boundary_->model().settings.order) return count_nodes(*boundary_, coarse);
  return count_nodes(*boundary_, Enrichment(*boundary_, coarse).panels);
}

bool Solver::fits(const std::vector<Panel>& coarse) const {
  return !coarse.empty() && std::cmp_less_equal(count_unknowns(coarse), limit()) &&
         count_nodes(*boundary_, Enrichment(*boundary_, coarse).panels) <=
             unknowns_allowed(host_limit_);
}

Layers Solver::make_layers(const Space& space) const {
  return {space, Layers::Rows::two_face,
          worth_compressing(space.nodes()) ? accuracy_ : uncompressed, crew_};
}

method::Outcome Solver::solve() {
  const Enrichment enrichment(*boundary_, panels_);
  const auto coarse_space = std::make_shared<const Space>(boundary_, panels_);
  const auto fine_space = std::make_shared<const Space>(boundary_, enrichment.panels);
  const Layers coarse_layers = make_layers(*coarse_space);
  const Level coarse(coarse_layers, last_ ? last_->carried_to(*coarse_space) : Vector{}, crew_);
  const Layers fine_layers = make_layers(*fine_space);
  const Level fine(fine_layers, enrichment.prolong(*coarse_space, coarse.state(), *fine_space),
                   crew_);

  Evaluation evaluation = evaluate(coarse, enrichment, fine, crew_);
  diagnosis_ = std::move(evaluation.diagnosis);
  const bool fixed = boundary_->model().settings.order.has_value();
  if (fixed) {
    const std::vector<Estimate> better =
        std::exchange(evaluation.estimates, measure(coarse, crew_));
    for (std::size_t i = 0; i < better.size(); ++i) evaluation.estimates[i].judge_by(better[i]);
  }
  method::Outcome outcome = report(fixed ? coarse_space : fine_space, fixed ? coarse : fine,
                                   std::move(evaluation.estimates), crew_);
  if (fine.settled())
    outcome.iterations = coarse.settled()->iterations + fine.settled()->iterations;
  last_ = std::static_pointer_cast<const Snapshot>(outcome.snapshot);
  return outcome;
}

/// Makes the accuracy finer where noise takes too much of an output's allowed error. Returns the
/// fractions to which the panels' own errors must then fall.
std::vector<double> Solver::make_room_for_noise(std::vector<double> fractions) {
  const double before = accuracy_;
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    double error = 0;
    double noise = 0;
    for (const Indicator& indicator : diagnosis_.indicators[i]) {
      error = std::max(error, indicator.error());
      noise = std::max(noise, indicator.noise);
    }
    if (noise == 0 || !(fractions[i] < 1)) continue;
    const double allowed = fractions[i] * (error + noise);
    if (noise > noise_share * allowed) {
      const double enough = before * noise_share * allowed / (10 * noise);
      accuracy_ = std::clamp(enough, finest_accuracy, accuracy_);
    }
    const double left = allowed - std::min(noise, noise_share * allowed);
    fractions[i] = left < error ? left / error : 1;
  }
  return fractions;
}

Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const double before = accuracy_;
  const std::vector<double> of_panels = make_room_for_noise(fractions);
  const bool uniform = boundary_->model().settings.refinement == model::Refinement::uniform;
  // Predictions hold over a limited range, and a smaller step may fit where a larger does not.
  for (const double boldest : {1e-5, 1e-2, 0.1, 0.3, 0.6}) {
    crew_.check();
    std::vector<double> bounded = of_panels;
    for (double& fraction : bounded) fraction = std::max(fraction, boldest);
    std::optional<std::vector<Panel>> finer =
        uniform ? halved(panels_) : adapt(*boundary_, panels_, diagnosis_, bounded);
    if (!finer) return accuracy_ < before ? Refinement::done : Refinement::exhausted;
    if (!fits(*finer)) continue;
    panels_ = *std::move(finer);
    return Refinement::done;
  }
  return Refinement::too_large;
}

}  // namespace denkai::bem
