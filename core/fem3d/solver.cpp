#include "core/fem3d/solver.h"

#include <fmt/core.h>

#include "core/fem3d/curving.h"
#include "core/fem3d/grading.h"

namespace denkai::fem3d {
namespace {

/// In the unknowns, from one step to the next. A coarse mesh's errors are a poor guide.
constexpr double most_growth = 5;
/// Near the limit, less is not worth another step.
constexpr double least_growth = 1.15;
constexpr double ample_start = 1e5;
/// In radians, along one edge.
constexpr double widest_turn = 0.9;
/// What the curved facets leave of a net source that should be zero, at worst.
constexpr double imbalance = 1e-4;

int order_for(const model::Settings& settings) {
  if (settings.order) return *settings.order;
  return settings.tolerance > 2e-3 ? 3 : settings.tolerance > 2e-6 ? 4 : 5;
}

model3d::Draft checked(model3d::Draft draft) {
  if (draft.settings.refinement == model::Refinement::field_intensity) {
    throw InputError("solve.refinement", Reason::not_applicable,
                     "field-intensity refinement is for 2D jobs");
  }
  return draft;
}

model::Warnings check_sources(const Domain& domain) {
  const Constraints constraints(domain);
  model3d::Parts parts = constraints.parts();
  const Vector load = source_load(domain);
  for (int vertex = 0; vertex < domain.space.vertices(); ++vertex) {
    parts.list[constraints.part_of(vertex)].net += load[vertex];
    parts.list[constraints.part_of(vertex)].gross += std::abs(load[vertex]);
  }
  const bool curved =
      std::ranges::any_of(domain.mesh().curves, [](const auto& own) { return !own.empty(); });
  model::Warnings warnings;
  check_islands(domain.model(), parts, curved ? imbalance : 1e-7, warnings);
  return warnings;
}

}  // namespace

Solver::Solver(model3d::Draft draft, std::uint64_t host_limit, Crew crew)
    : draft_(checked(std::move(draft))),
      limit_(std::min(host_limit, draft_.settings.max_unknowns.value_or(host_limit))),
      crew_(std::move(crew)),
      order_(order_for(draft_.settings)),
      mesher_(draft_.assembly, crew_.stop) {
  demands_.sizing.longest = draft_.settings.size.value_or(geometry::Box::far);
  demands_.sizing.most_tetrahedra =
      6 * static_cast<double>(host_limit) / std::pow(std::max(order_, 2), 3);
  try {
    stage_ = make_stage(demands_, nullptr);
    // Tight curves make a large first mesh. It gets longer edges, and then a lower order.
    const auto over = [&](double most) {
      return stage_.domain->space.size() > std::min(most, static_cast<double>(limit_));
    };
    if (over(ample_start)) {
      demands_.sizing.turn = widest_turn;
      stage_ = make_stage(demands_, nullptr);
    }
    while (!draft_.settings.order && order_ > 2 && over(static_cast<double>(limit_))) {
      stage_.base = curve(stage_.straight, stage_.base.model, --order_, crew_);
      stage_ = make_stage(demands_, &stage_);
    }
  } catch (const mesh3d::TooLarge&) {
    throw InputError(
        draft_.settings.size ? "solve.size" : "geometry", Reason::limit_exceeded,
        fmt::format("even the first mesh would have over the {} unknowns allowed", host_limit));
  }
  auto first = std::make_shared<model3d::Model>(*stage_.base.model);
  // Flat facets of a curved surface would upset the balance.
  const model::Warnings levels =
      order_ >= 3 ? check_sources(*stage_.domain)
                  : check_sources(Domain(curve(stage_.straight, stage_.base.model, 3, crew_)));
  std::ranges::copy(levels, std::back_inserter(first->warnings));
  model_ = std::move(first);
}

Solver::Stage Solver::make_stage(const Demands& demands, const Stage* like) {
  Stage stage;
  if (like != nullptr) {
    stage = *like;
  } else {
    stage.straight = mesher_.generate(demands.sizing);
    auto model =
        std::make_shared<const model3d::Model>(make_model(draft_, stage.straight.skin, crew_.stop));
    stage.base = curve(stage.straight, std::move(model), order_, crew_);
  }
  stage.layers = demands.layers(stage.base);
  stage.domain = std::make_shared<const Domain>(grade(stage.base, stage.layers));
  return stage;
}

/// Linear elements have no higher degree to tell their error by, so quadratic ones judge them.
method::Outcome Solver::solve() {
  Guess guess;
  if (const std::shared_ptr<const Snapshot> before = last_.snapshot) {
    guess = [before](int region, Vec3 point) {
      const std::optional<Location> found = before->locator().find(region, point, point);
      return found ? before->read(*found).field : Vec3{};
    };
  }
  last_ = evaluate(stage_.domain, guess, crew_);
  if (order_ == 1) {
    Mesh finer = grade(curve(stage_.straight, stage_.base.model, 2, crew_), stage_.layers);
    Evaluation better = evaluate(std::make_shared<const Domain>(std::move(finer)), guess, crew_);
    for (std::size_t i = 0; i < better.estimates.size(); ++i)
      last_.estimates[i].judge_by(better.estimates[i]);
    last_.shares = std::move(better.shares);
  }
  model::Warnings warnings = news(*model_, *stage_.base.model);
  std::ranges::copy(last_.warnings, std::back_inserter(warnings));
  return {.estimates = last_.estimates,
          .snapshot = last_.snapshot,
          .unknowns = stage_.domain->space.size(),
          .elements = stage_.domain->mesh().size(),
          .iterations = last_.iterations,
          .warnings = std::move(warnings)};
}

Adaptation Solver::adapt(const std::vector<double>& fractions, double power) const {
  Adaptation adaptation(stage_.base, stage_.layers, stage_.domain->mesh());
  if (draft_.settings.refinement == model::Refinement::uniform) {
    adaptation.add_uniform();
    return adaptation;
  }
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    if (fractions[i] < 1 && !last_.shares[i].empty())
      adaptation.add(last_.shares[i], std::pow(fractions[i], power));
  }
  return adaptation;
}

double Solver::unknowns_per_element() const {
  return 1.0 * stage_.domain->space.size() / stage_.domain->mesh().size();
}

method::Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const auto limit = static_cast<double>(limit_);
  const double now = stage_.domain->space.size();
  const bool uniform = draft_.settings.refinement == model::Refinement::uniform;
  double room = uniform ? limit : std::min(limit, std::max(most_growth * now, 4e4));
  for (double power = 1; power > 0.02 && room > now; power *= 0.8) {
    const Adaptation adaptation = adapt(fractions, power);
    if (adaptation.is_idle()) return power == 1 ? Refinement::exhausted : Refinement::too_large;
    const double expected = adaptation.elements() * unknowns_per_element();
    if (expected > room) continue;
    if (power < 1 && expected < least_growth * now) break;
    Demands demands = adaptation.apply(demands_);
    try {
      const bool remeshes = demands.sizing.spots.size() > demands_.sizing.spots.size();
      Stage next = make_stage(demands, remeshes ? nullptr : &stage_);
      if (next.domain->space.size() <= limit) {
        stage_ = std::move(next);
        demands_ = std::move(demands);
        return Refinement::done;
      }
      room = 0.9 * expected * limit / next.domain->space.size();
    } catch (const mesh3d::TooLarge&) {
      room = expected / 2;
    }
  }
  return Refinement::too_large;
}

double Solver::cost() const { return 2e-5 * stage_.domain->space.size(); }

double Solver::unknowns_for(const std::vector<double>& fractions) const {
  return adapt(fractions, 1).elements() * unknowns_per_element();
}

/// The elements' matrices, the patches' factors, and vectors. Orders 3 and 4 are measured, and the
/// others worked out from them.
double Solver::bytes_per_unknown() const {
  constexpr std::array<double, model::max_order_3d> by_order{14000, 1800, 1600, 2200, 3600, 6000};
  return by_order[order_ - 1];
}

}  // namespace denkai::fem3d
