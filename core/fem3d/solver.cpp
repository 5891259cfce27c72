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

/// Where the job does not choose. Only the limit on unknowns can make it less.
constexpr int least_order = 3;
constexpr int highest_order = 5;
/// The time for an unknown, over that at the order below.
constexpr double price_of_order = 1.2;

/// Roughly.
double unknowns_per_element(int order) { return std::pow(order + 0.15, 3) / 6; }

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
      limit_(draft_.settings.limit_within(host_limit)),
      crew_(std::move(crew)),
      mesher_(draft_.assembly, crew_.stop) {
  demands_.sizing.longest = draft_.settings.size.value_or(geometry::Box::far);
  const int wanted = order_for(draft_.settings);
  demands_.sizing.most_tetrahedra =
      6 * static_cast<double>(host_limit) /
      std::pow(std::max(draft_.settings.order.value_or(least_order), 2), 3);
  try {
    // Tight curves make a large first mesh. It gets longer edges, and then a lower order.
    stage_ = make_stage(demands_, 1, nullptr);
    const auto over = [&](int order, double most) {
      return stage_.base.size() * unknowns_per_element(order) >
             std::min(most, static_cast<double>(limit_));
    };
    if (over(wanted, ample_start)) {
      demands_.sizing.turn = widest_turn;
      stage_ = make_stage(demands_, 1, nullptr);
    }
    int first = wanted;
    while (!draft_.settings.order && first > least_order && over(first, ample_start)) --first;
    stage_ = make_stage(demands_, first, &stage_);
    while (!draft_.settings.order && order() > 2 &&
           stage_.domain->space.size() > static_cast<double>(limit_))
      stage_ = make_stage(demands_, order() - 1, &stage_);
  } catch (const mesh3d::TooLarge&) {
    throw InputError(
        draft_.settings.size ? "solve.size" : "geometry", Reason::limit_exceeded,
        fmt::format("even the first mesh would have over the {} unknowns allowed", host_limit));
  }
  auto first = std::make_shared<model3d::Model>(*stage_.base.model);
  // Flat facets of a curved surface would upset the balance.
  const model::Warnings levels =
      order() >= 3 ? check_sources(*stage_.domain)
                   : check_sources(Domain(curve(stage_.straight, stage_.base.model, 3, crew_)));
  std::ranges::copy(levels, std::back_inserter(first->warnings));
  model_ = std::move(first);
}

Solver::Stage Solver::make_stage(const Demands& demands, int order, const Stage* like) {
  Stage stage{like != nullptr ? like->straight : mesher_.generate(demands.sizing)};
  if (like == nullptr) {
    auto model =
        std::make_shared<const model3d::Model>(make_model(draft_, stage.straight.skin, crew_.stop));
    stage.base = curve(stage.straight, std::move(model), order, crew_);
  } else {
    stage.base = like->base.basis->order() == order
                     ? like->base
                     : curve(stage.straight, like->base.model, order, crew_);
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
  if (order() == 1) {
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

Adaptation Solver::adapt(const std::vector<double>& fractions, double power, int order) const {
  Adaptation adaptation(stage_.base, stage_.layers, stage_.domain->mesh(), order);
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

Adaptation Solver::adapt(const std::vector<double>& fractions, double power) const {
  Adaptation same = adapt(fractions, power, order());
  if (draft_.settings.order || order() >= highest_order || same.is_idle()) return same;
  Adaptation higher = adapt(fractions, power, order() + 1);
  return price_of_order * unknowns_of(higher) < unknowns_of(same) ? higher : same;
}

double Solver::unknowns_of(const Adaptation& adaptation) const {
  return adaptation.elements() / stage_.domain->mesh().size() * stage_.domain->space.size() *
         unknowns_per_element(adaptation.order()) / unknowns_per_element(order());
}

method::Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const auto limit = static_cast<double>(limit_);
  const double now = stage_.domain->space.size();
  const bool uniform = draft_.settings.refinement == model::Refinement::uniform;
  double room = uniform ? limit : std::min(limit, std::max(most_growth * now, 4e4));
  for (double power = 1; power > 0.02 && room > now; power *= 0.8) {
    const Adaptation adaptation = adapt(fractions, power);
    if (adaptation.is_idle()) return power == 1 ? Refinement::exhausted : Refinement::too_large;
    const double expected = unknowns_of(adaptation);
    if (expected > room) continue;
    if (power < 1 && expected < least_growth * now) break;
    Demands demands = adaptation.apply(demands_);
    try {
      const bool remeshes = demands.sizing.spots.size() > demands_.sizing.spots.size();
      Stage next = make_stage(demands, adaptation.order(), remeshes ? nullptr : &stage_);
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

double Solver::cost() const {
  return 2e-5 * std::pow(price_of_order, order() - least_order) * stage_.domain->space.size();
}

double Solver::unknowns_for(const std::vector<double>& fractions) const {
  // The power is a rule of thumb.
  return std::max(stage_.domain->space.size() * std::pow(std::ranges::min(fractions), -0.3),
                  unknowns_of(adapt(fractions, 1)));
}

/// The elements' matrices, the patches' factors, and vectors. Orders 3 and 4 are measured, and the
/// others worked out from them.
double Solver::bytes_for(double unknowns) const {
  constexpr std::array<double, model::max_order_3d> by_order{14000, 1800, 1600, 2200, 3600, 6000};
  return unknowns * by_order[order() - 1];
}

}  // namespace denkai::fem3d
