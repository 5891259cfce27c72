#include "core/bem3d/solver.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/bem3d/adaptation.h"
#include "core/bem3d/division.h"
#include "core/bem3d/reach.h"

namespace denkai::bem3d {
namespace {

/// A host's limit is meant for finite elements, whose unknowns take so many times less memory.
constexpr std::uint64_t weight_of_unknown = 16;
constexpr double least_accuracy = 1e-12;
/// In the unknowns, from one step to the next. Coarse panels' errors are a poor guide.
constexpr double most_growth = 4;
constexpr double ample_nodes = 3000;
/// First panels with more nodes get lower orders, and the estimate says where more are needed.
constexpr double ample_start = 1500;

std::shared_ptr<const Boundary> checked_boundary(const model3d::Draft& draft, const Crew& crew) {
  auto boundary = std::make_shared<const Boundary>(make_tiling(draft, crew));
  if (const auto obstacle = find_obstacle(*boundary)) throw *obstacle;
  return boundary;
}

bool has_facets(const model3d::Assembly& assembly) {
  return std::ranges::any_of(assembly.solids, [](const geometry::Solid& solid) {
    return std::ranges::any_of(solid.form().patches, &geometry::Patch::is_facet);
  });
}

int order_for(const model::Settings& settings) {
  if (settings.order) return *settings.order + 1;
  return settings.tolerance > 2e-3 ? 4 : settings.tolerance > 2e-5 ? 5 : 6;
}

}  // namespace

Solver::Solver(const model3d::Draft& draft, std::uint64_t host_limit, Crew crew)
    : crew_(std::move(crew)),
      boundary_(checked_boundary(draft, crew_)),
      limit_(std::min(host_limit,
                      draft.settings.max_unknowns.value_or(host_limit / weight_of_unknown))),
      accuracy_(std::clamp(3e-3 * draft.settings.tolerance, least_accuracy, 1e-5)) {
  const auto most = static_cast<double>(std::max(limit_, host_limit / weight_of_unknown));
  for (int order = order_for(draft.settings);; --order) {
    plots_ = divide(*boundary_, order, most, crew_);
    const double room = std::min(ample_start, static_cast<double>(limit_));
    const bool fits = !plots_.empty() && count_nodes(*boundary_, plots_) <= room;
    if (fits || order <= (has_facets(draft.assembly) ? 2 : least_first_order) ||
        draft.settings.order)
      break;
  }
  if (!plots_.empty() && count_nodes(*boundary_, plots_) <= most) return;
  throw InputError(draft.settings.size ? "solve.size" : "solve.method", Reason::limit_exceeded,
                   fmt::format("even the first panels would have more than the {} unknowns that "
                               "boundary elements are allowed",
                               most));
}

double Solver::cost() const {
  const double nodes = count_nodes(*boundary_, plots_);
  return (boundary_->conditions().nonlinear() ? 2 : 1) * 1e-4 * std::pow(nodes, 1.2);
}

double Solver::unknowns_for(const std::vector<double>& fractions) const {
  return count_nodes(*boundary_, plots_) * std::pow(std::ranges::min(fractions), -0.22);
}

/// From blocks of balls, with a fifth more for faces that carry both layers.
double Solver::bytes_for(double unknowns) const { return 4000 * std::pow(unknowns, 1.2); }

method::Outcome Solver::solve() {
  const auto rough = std::make_shared<const Space>(boundary_, coarsened(plots_));
  const Sketch coarse(rough, accuracy_,
                      last_ ? rough->carry(last_->space(), last_->state()) : Vector(), crew_);
  const auto space = std::make_shared<const Space>(boundary_, plots_);
  Level fine(space, accuracy_, space->carry(*rough, coarse.state), crew_);
  evaluation_ = evaluate(coarse, fine, crew_);
  last_ = std::make_shared<const Snapshot>(space, fine.solution().state, backdrop_, crew_.threads);
  method::Outcome outcome{evaluation_.estimates, last_, space->size(),
                          static_cast<int>(plots_.size())};
  if (fine.settled()) {
    if (boundary_->conditions().nonlinear()) outcome.iterations = fine.settled()->iterations;
    outcome.warnings = fine.settled()->warnings;
  }
  return outcome;
}

std::optional<std::vector<Plot>> Solver::adapted(const std::vector<double>& fractions,
                                                 double boldest) const {
  if (model()->settings.refinement == model::Refinement::uniform) return quartered(plots_);
  Excess excess(evaluation_.rough);
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    const double fraction = std::max(fractions[i] / (1 - evaluation_.noise_shares[i]), boldest);
    if (fraction < 1 && !evaluation_.shares[i].empty()) excess.add(evaluation_.shares[i], fraction);
  }
  return adapt(*boundary_, plots_, excess);
}

Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const double before = accuracy_;
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    const double excess = 5 * evaluation_.noise_shares[i] / fractions[i];
    if (fractions[i] < 1 && excess > 1) {
      accuracy_ = std::clamp(before / excess, least_accuracy, accuracy_);
    }
  }
  const bool uniform = model()->settings.refinement == model::Refinement::uniform;
  const double ample = std::max(most_growth * count_nodes(*boundary_, plots_), ample_nodes);
  for (const double boldest : {1e-2, 0.05, 0.15, 0.35, 0.6}) {
    std::optional<std::vector<Plot>> finer = adapted(fractions, boldest);
    if (!finer) return accuracy_ < before / 1.5 ? Refinement::done : Refinement::exhausted;
    const double nodes = count_nodes(*boundary_, *finer);
    if (nodes > static_cast<double>(limit_) || (nodes > ample && !uniform)) continue;
    plots_ = *std::move(finer);
    return Refinement::done;
  }
  return Refinement::too_large;
}

}  // namespace denkai::bem3d
