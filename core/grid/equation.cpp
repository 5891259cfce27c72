#include "core/grid/equation.h"

#include "core/errors.h"

namespace denkai::grid {
namespace {

constexpr int nobody = -1;
constexpr int the_axis = -2;

/// Of the largest potential. The last cycle takes off another digit or more.
constexpr double accuracy = 1e-9;
/// Of each of Newton's steps.
constexpr double inexact = 1e-3;
constexpr int max_newton_steps = 200;

/// The nodes on every outline but the box's own walls, which the coarse grids follow anyway.
std::vector<int> seeds_of(const CutGrid& grid) {
  const auto on_box = [&](Vec2 a, Vec2 b) {
    return (a.x == b.x && (a.x == 0 || a.x == grid.frame.columns)) ||
           (a.y == b.y && (a.y == 0 || a.y == grid.frame.rows));
  };
  std::vector<int> seeds;
  for (const Side& side : grid.sides) {
    if (on_box(grid.place(side.nodes[0]), grid.place(side.nodes[1]))) continue;
    seeds.insert(seeds.end(), side.nodes.begin(), side.nodes.end());
  }
  return seeds;
}

}  // namespace

Equation::Equation(const CutGrid& grid, Media media, Crew crew)
    : grid_(grid), media_(std::move(media)), crew_(std::move(crew)), holders_(grid.size(), nobody) {
  const model::Device& device = grid.model->device;
  for (const Side& side : grid.sides) {
    const int conductor = grid.model->conditions.conductor_on(side.face);
    const bool on_axis =
        device.swirls() && device.layout.edges[geometry::edge_of(side.face)].on_axis;
    for (const int node : side.nodes) {
      if (conductor >= 0) holders_[node] = conductor;
      if (on_axis && holders_[node] == nobody) holders_[node] = the_axis;
    }
  }
}

Vector Equation::charges(const State& state) const {
  Vector sums(grid_.model->conditions.list.size());
  for (std::size_t node = 0; node < holders_.size(); ++node) {
    if (holders_[node] >= 0) sums[holders_[node]] += state.reactions[node];
  }
  return sums;
}

inline Response Equation::respond(const Element& element, const Vector& u) const {
  const Vec2 gradient = element.gradient(u);
  return element.blend != nullptr ? element.blend->respond(media_, gradient)
                                  : grid::respond(media_[element.region], gradient);
}

Vector Equation::residual(const Vector& u, const Vector& load) const {
  crew_.check();
  Vector left = load.empty() ? Vector(u.size()) : load;
  grid_.for_each_element(grid_.whole(), [&](const Element& element) {
    const Vec2 flux = element.volume * respond(element, u).flux;
    for (int k = 0; k < 3; ++k) left[element.nodes[k]] -= dot(element.gradients[k], flux);
  });
  return left;
}

void Equation::linearize(const Vector& u) {
  multigrid_.reset();
  GridMatrix matrix(grid_.frame, grid_.size());
  const auto for_each_entry = [&](const Element& element, const auto& add) {
    const Slope slope = respond(element, u).slope;
    for (int column = 0; column < 3; ++column) {
      if (holders_[element.nodes[column]] != nobody) continue;
      const Vec2 flux = element.volume * (slope * element.gradients[column]);
      for (int row = 0; row < 3; ++row) {
        if (holders_[element.nodes[row]] != nobody) continue;
        add(Entry{element.nodes[row], element.nodes[column], dot(element.gradients[row], flux)});
      }
    }
  };
  grid_.for_each_regular(grid_.whole(), [&](const Element& element) {
    for_each_entry(element, [&](const Entry& entry) {
      if (entry.row <= entry.column) matrix.coupling(entry.row, entry.column) += entry.value;
    });
  });
  bool symmetric = true;
  for (const Piece& piece : grid_.pieces) {
    const Element element = grid_.element(piece);
    for_each_entry(element, [&](const Entry& entry) { matrix.rest.push_back(entry); });
    symmetric = symmetric && (element.blend == nullptr || !element.blend->kink);
  }
  multigrid_.emplace(std::move(matrix), grid_.extra_places, seeds_of(grid_), symmetric, crew_);
}

State Equation::solve(Vector given, const Vector& load) {
  State state{std::move(given)};
  if (grid_.model->device.saturates()) {
    saturate(load, state.u);
  } else {
    if (!multigrid_) linearize(state.u);
    const auto [step, iterations] = multigrid_->solve(residual(state.u, load), accuracy);
    linalg::add_scaled(1, step, state.u);
    iterations_ = iterations;
  }
  state.reactions = residual(state.u, load);
  for (double& reaction : state.reactions) reaction = -reaction;
  return state;
}

State Equation::solve_unit(int condition) {
  Vector given(holders_.size());
  for (std::size_t node = 0; node < given.size(); ++node)
    given[node] = holders_[node] == condition ? 1 : 0;
  return solve(std::move(given), {});
}

Vector Equation::solve_tangent(const Vector& load) { return multigrid_->solve(load, accuracy).x; }

/// Starts from the field that the iron would have at its least reluctivity.
void Equation::saturate(const Vector& load, Vector& u) {
  const Media curved = media_;
  for (model::Medium& medium : media_) medium.curve = nullptr;
  linearize(u);
  linalg::add_scaled(1, multigrid_->solve(residual(u, load), inexact).x, u);
  media_ = curved;

  Vector left = residual(u, load);
  for (iterations_ = 2; iterations_ <= max_newton_steps; ++iterations_) {
    linearize(u);
    const Vector step = multigrid_->solve(left, inexact).x;
    advance(step, load, left, u);
    if (linalg::largest_magnitude(step) <= accuracy * linalg::largest_magnitude(u)) return;
  }
  throw SolveError("Newton's method found no state of the iron on this grid. Use \"method: fem\"");
}

/// Goes as far as the residual has little part along the step: the least energy on that line.
void Equation::advance(const Vector& step, const Vector& load, Vector& left, Vector& u) const {
  const double start = linalg::dot(left, step);
  double length = 1;
  linalg::add_scaled(length, step, u);
  for (int halvings = 0;; ++halvings) {
    left = residual(u, load);
    if (!(start > 0) || linalg::dot(left, step) > -start / 2 || halvings == 30) return;
    length /= 2;
    linalg::add_scaled(-length, step, u);
  }
}

}  // namespace denkai::grid
