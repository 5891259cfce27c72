#include "core/grid/solver.h"

#include <fmt/core.h>

#include "core/grid/convergence.h"
#include "core/grid/merging.h"
#include "core/grid/reach.h"
#include "core/grid/refusals.h"
#include "core/grid/splitting.h"

namespace denkai::grid {
namespace {

constexpr double first_cells = 48 * 48;
/// Across, for the three coarser grids to differ.
constexpr int least_cells = 12;
/// In the cells across, from one step to the next.
constexpr double most_growth = 4;

Lattice scaled(const Lattice& lattice, double factor) {
  const auto scale = [&](int cells) { return static_cast<int>(std::lround(cells * factor)); };
  return {scale(lattice.columns), scale(lattice.rows)};
}

double node_count(const Lattice& lattice) { return (lattice.columns + 1.0) * (lattice.rows + 1.0); }

std::shared_ptr<const model::Model> within_reach(std::shared_ptr<const model::Model> model) {
  if (const auto obstacle = find_obstacle(*model)) throw *obstacle;
  return model;
}

}  // namespace

Solver::Solver(std::shared_ptr<const model::Model> model, std::uint64_t host_limit, Crew crew)
    : model_(within_reach(std::move(model))),
      settings_(model_->settings),
      limit_(settings_.limit_within(host_limit)),
      crew_(std::move(crew)),
      features_(*model_) {
  if (!settings_.cells) {
    lattice_ = lattice_of(std::min(first_cells, 0.7 * static_cast<double>(limit_)));
    return;
  }
  lattice_ = {*settings_.cells, *settings_.cells};
  if (!fits(lattice_)) throw too_many_cells(*settings_.cells, node_count(lattice_), limit_);
}

Lattice Solver::lattice_of(double cells) const {
  const geometry::Box box = domain_box(*model_);
  const double aspect = (box.high.x - box.low.x) / (box.high.y - box.low.y);
  // Past this, the cells are long rather than too many.
  const double most = std::max(cells, 1e4 * least_cells);
  const double across = std::sqrt(cells / std::max(aspect, 1 / aspect));
  const int shorter = std::max(least_cells, static_cast<int>(across));
  const int longer =
      static_cast<int>(std::min(shorter * std::max(aspect, 1 / aspect), most / shorter));
  return aspect > 1 ? Lattice{longer, shorter} : Lattice{shorter, longer};
}

bool Solver::fits(const Lattice& lattice) const {
  return node_count(lattice) <= static_cast<double>(limit_);
}

double Solver::cost() const { return 2e-6 * node_count(lattice_); }

CutGrid Solver::split_near(const Lattice& lattice) const {
  constexpr int tries = 4;
  for (int k = 0;; ++k) {
    const Lattice near{lattice.columns - k, lattice.rows - k};
    try {
      return split(*model_, near);
    } catch (const TooThin&) {
      if (k + 1 == tries || std::min(near.columns, near.rows) <= 2) throw;
    }
  }
}

Evaluation Solver::solve_split(CutGrid grid) const {
  const Lattice lattice = grid.frame;
  if (std::min(lattice.columns, lattice.rows) < least_cells / 2) {
    return evaluate(model_, std::move(grid), features_, crew_);
  }
  std::vector<Evaluation> coarser;
  const auto solve_coarser = [&] {
    try {
      for (const double coarsening : coarsenings) {
        coarser.push_back(
            evaluate(model_, split_near(scaled(lattice, 1 / coarsening)), features_, crew_));
      }
    } catch (const TooThin&) {
      if (!settings_.cells) throw;
      coarser.clear();
    }
  };
  Evaluation fine;
  // Side by side, each fills the cores that the other leaves idle.
  crew_.each(2, [&](int task) {
    if (task == 0) return solve_coarser();
    fine = evaluate(model_, std::move(grid), features_, crew_);
  });
  if (!coarser.empty()) estimate_errors(features_, coarser, fine);
  return fine;
}

/// Where the cells are not given, goes on to finer grids until their chords keep apart.
Evaluation Solver::solve_any_split() {
  if (settings_.cells) return solve_split(split(*model_, lattice_));
  for (;; lattice_ = scaled(lattice_, 2)) {
    try {
      return solve_split(split_near(lattice_));
    } catch (const TooThin&) {
      if (!fits(scaled(lattice_, 2))) throw;
    }
  }
}

/// The other ways to treat an interface are judged by splitting, whose errors can be trusted.
method::Outcome Solver::solve() {
  Evaluation evaluation = solve_any_split();
  if (settings_.interface != model::Interface::split) {
    model::Warnings warnings;
    Evaluation merged = evaluate(
        model_, merge(evaluation.snapshot->grid, settings_.interface, warnings), features_, crew_);
    for (std::size_t i = 0; i < merged.outputs.size(); ++i) {
      merged.outputs[i].estimate.judge_by(evaluation.outputs[i].estimate);
    }
    evaluation = std::move(merged);
    std::ranges::move(warnings, std::back_inserter(evaluation.warnings));
  }
  const auto lacks_error = [](const Measured& output) {
    return !output.estimate.values.empty() && !output.estimate.error;
  };
  if (std::ranges::any_of(evaluation.outputs, lacks_error))
    evaluation.warnings.emplace_back(no_estimate);
  const Vec2 step = evaluation.snapshot->grid.frame.step;
  if (settings_.cells && features_.exponent() < 1 &&
      std::max(step.x / step.y, step.y / step.x) > most_elongation) {
    evaluation.warnings.emplace_back(long_cells);
  }
  const auto small = features_.small_bodies(evaluation.snapshot->grid.frame.longest_step());
  if (!small.empty()) {
    evaluation.warnings.push_back(
        fmt::format("the body at {} is under three cells across. It is not left out, but the "
                    "errors are wide to allow for it",
                    model_->device.quote(small.front().center())));
  }

  method::Outcome outcome{.snapshot = evaluation.snapshot,
                          .unknowns = evaluation.unknowns,
                          .elements = evaluation.elements,
                          .iterations = evaluation.iterations,
                          .warnings = std::move(evaluation.warnings)};
  for (Measured& measured : evaluation.outputs)
    outcome.estimates.push_back(std::move(measured.estimate));
  return outcome;
}

method::Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  if (std::ranges::all_of(fractions, [](double part) { return part >= 1; }) && !settings_.steps) {
    return Refinement::exhausted;
  }
  // The nodes on outlines count too.
  const double room = 0.98 * std::sqrt(static_cast<double>(limit_) / node_count(lattice_));
  const double growth = growth_for(fractions, settings_, most_growth, room);
  if (growth == 0) return Refinement::too_large;
  lattice_ = scaled(lattice_, growth);
  return Refinement::done;
}

}  // namespace denkai::grid
