#include "core/grid3d/solver.h"

#include <fmt/core.h>

#include <utility>

#include "core/grid/refusals.h"
#include "core/grid3d/features.h"
#include "core/grid3d/merging.h"
#include "core/grid3d/reach.h"
#include "core/grid3d/splitting.h"

namespace denkai::grid3d {
namespace {

constexpr double first_nodes = 20'000;
/// Across, for the three coarser grids to differ.
constexpr int least_cells = 6;
/// In the cells across, from one step to the next.
constexpr double most_growth = 2.5;
/// Across a curved body: the fewest that are sure to have a node in it, and enough for the coarser
/// grids to have one too.
constexpr double fewest_across = 2;
constexpr double ample_across = 6;

double node_count(const Index& cells) {
  return (cells[0] + 1.0) * (cells[1] + 1.0) * (cells[2] + 1.0);
}

Index scaled(Index cells, double factor) {
  for (int& count : cells) count = static_cast<int>(std::lround(count * factor));
  return cells;
}

double least_ratio(const Lattice& coarse, const Lattice& fine) {
  return std::min(
      {coarse.step.x / fine.step.x, coarse.step.y / fine.step.y, coarse.step.z / fine.step.z});
}

bool is_comparable(const Evaluation& coarse, const Evaluation& fine) {
  const auto size = [](const grid::Sounding& own) { return own.estimate.values.size(); };
  return std::ranges::equal(
      coarse.outputs, fine.outputs, [](std::size_t a, std::size_t b) { return a >= b; }, size,
      size);
}

}  // namespace

Solver::Solver(model3d::Draft draft, std::uint64_t host_limit, Crew crew)
    : draft_(std::move(draft)),
      limit_(draft_.settings.limit_within(host_limit)),
      crew_(std::move(crew)) {
  check_reach(draft_);
  const model3d::Assembly& assembly = draft_.assembly;
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    if (assembly.fills(solid)) box_.add(assembly.solids[solid].bounds());
    for (const geometry::Patch& patch : assembly.solids[solid].form().patches) {
      if (patch.width < least_width_)
        std::tie(narrowest_, least_width_) = std::pair(solid, patch.width);
    }
  }
  const std::optional<int> given = draft_.settings.cells;
  const Index cells = given ? Index{*given, *given, *given} : first_cells();
  if (given && node_count(cells) > static_cast<double>(limit_)) {
    throw grid::too_many_cells(*given, node_count(cells), limit_);
  }
  lattice_ = lattice_of(cells);
  if (least_width_ < fewest_across * lattice_.longest_step()) {
    const Vec3 size = box_.high - box_.low;
    throw InputError(
        given ? "solve.cells" : "solve.method", Reason::limit_exceeded,
        fmt::format(
            R"({} is curved, and {:.3g} m across, so a grid could miss it with under {:.0f} )"
            R"(cells along its longest side{}. Use {}"method: fem")",
            assembly.describe(narrowest_), least_width_,
            std::ceil(fewest_across * std::max({size.x, size.y, size.z}) / least_width_),
            given ? "" : ", and that passes the limit on unknowns", given ? "more, or " : ""));
  }
  try {
    first_ = cut(lattice_);
  } catch (const SolveError& error) {
    throw InputError("solve.method", Reason::limit_exceeded, error.what());
  }
  auto first = std::make_shared<model3d::Model>(*first_->model);
  std::ranges::move(check_reach(*first_), std::back_inserter(first->warnings));
  model_ = first_->model = std::move(first);
}

Lattice Solver::lattice_of(Index cells) const {
  const Vec3 size = box_.high - box_.low;
  return {cells, box_.low, {size.x / cells[0], size.y / cells[1], size.z / cells[2]}};
}

/// As near to cubes as may be.
Index Solver::first_cells() const {
  const Vec3 size = box_.high - box_.low;
  const double room = 0.5 * static_cast<double>(limit_);
  Index cells{least_cells, least_cells, least_cells};
  double step = box_.diagonal();
  while (node_count(cells) < first_nodes || ample_across * step > least_width_) {
    step /= 1.03;
    Index finer{};
    for (int axis = 0; axis < 3; ++axis) {
      finer[axis] =
          static_cast<int>(std::clamp<double>(std::ceil(size[axis] / step), least_cells, 1e6));
    }
    if (node_count(finer) > room) break;
    cells = finer;
  }
  return cells;
}

CutGrid Solver::cut(const Lattice& lattice) const {
  return split(draft_, lattice, std::max<std::uint64_t>(limit_, 100'000), crew_);
}

double Solver::cost() const { return 6e-6 * node_count(lattice_.cells); }

/// Errors go as the square of the step.
double Solver::unknowns_for(const std::vector<double>& fractions) const {
  return (node_count(lattice_.cells) + extra_) * std::pow(std::ranges::min(fractions), -1.5);
}

double Solver::bytes_for(double unknowns) const {
  return (crew_.threads > 1 ? 330 : 250) * unknowns;
}

Evaluation Solver::solve_split(CutGrid grid, model::Warnings& warnings) const {
  std::vector<Evaluation> coarser;
  std::vector<double> ratios;
  const auto solve_coarser = [&] {
    try {
      for (const double coarsening : grid::coarsenings) {
        if (std::ranges::min(lattice_.cells) < least_cells) break;
        const Lattice lattice = lattice_of(scaled(lattice_.cells, 1 / coarsening));
        coarser.push_back(evaluate(cut(lattice), crew_));
        coarser.back().snapshot.reset();
        ratios.push_back(least_ratio(lattice, lattice_));
      }
    } catch (const InputError&) {
      coarser.clear();
    } catch (const SolveError&) {
      coarser.clear();
    }
  };
  Evaluation fine;
  crew_.each(2, [&](int task) {
    if (task == 0) return solve_coarser();
    fine = evaluate(std::move(grid), crew_);
  });
  const Features features(fine.snapshot->grid);
  std::ranges::move(features.warnings(), std::back_inserter(warnings));
  const auto serves = [&](const Evaluation& coarse) { return is_comparable(coarse, fine); };
  if (coarser.empty() || features.misses_a_value() || !std::ranges::all_of(coarser, serves)) {
    warnings.emplace_back(grid::no_estimate);
    return fine;
  }
  for (std::size_t i = 0; i < fine.outputs.size(); ++i) {
    const Estimate& estimate = fine.outputs[i].estimate;
    if (estimate.values.empty() || estimate.error) continue;
    std::vector<grid::Rung> rungs;
    for (std::size_t k = 0; k < coarser.size(); ++k)
      rungs.push_back({&coarser[k].outputs[i], ratios[k]});
    set_error(fine.outputs[i], rungs,
              features.prospect(fine.snapshot->grid.model->outputs.list[i].quantity));
  }
  return fine;
}

/// The other ways to treat an interface are judged by splitting, whose errors can be trusted.
method::Outcome Solver::solve() {
  const bool is_first = first_.has_value();
  CutGrid grid = is_first ? *std::exchange(first_, std::nullopt) : cut(lattice_);
  if (!is_first) std::ignore = check_reach(grid);
  extra_ = static_cast<double>(grid.extra.size());
  model::Warnings warnings = news(*model_, *grid.model);
  Evaluation evaluation = solve_split(std::move(grid), warnings);
  if (const model::Interface way = draft_.settings.interface; way != model::Interface::split) {
    Evaluation merged = evaluate(merge(evaluation.snapshot->grid, way, warnings), crew_);
    for (std::size_t i = 0; i < merged.outputs.size(); ++i) {
      merged.outputs[i].estimate.judge_by(evaluation.outputs[i].estimate);
    }
    evaluation = std::move(merged);
  }
  method::Outcome outcome{.snapshot = evaluation.snapshot,
                          .unknowns = evaluation.unknowns,
                          .elements = evaluation.elements,
                          .iterations = evaluation.iterations,
                          .warnings = std::move(warnings)};
  for (grid::Sounding& own : evaluation.outputs)
    outcome.estimates.push_back(std::move(own.estimate));
  return outcome;
}

method::Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const auto settled = [](double fraction) { return fraction >= 1; };
  if (std::ranges::all_of(fractions, settled) && !draft_.settings.steps)
    return Refinement::exhausted;
  const double nodes = node_count(lattice_.cells);
  double room = std::cbrt(static_cast<double>(limit_) / nodes);
  while (room > 1 && (nodes * room + extra_) * room * room > 0.97 * static_cast<double>(limit_)) {
    room /= 1.01;
  }
  const double growth = grid::growth_for(fractions, draft_.settings, most_growth, room);
  if (growth == 0) return Refinement::too_large;
  lattice_ = lattice_of(scaled(lattice_.cells, growth));
  return Refinement::done;
}

}  // namespace denkai::grid3d
