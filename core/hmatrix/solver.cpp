#include "core/hmatrix/solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/errors.h"
#include "core/linalg/gmres.h"

namespace denkai::hmatrix {
namespace {

/// Iterations before a restart; and before a stale preconditioner is made anew.
constexpr int cycle = 150;
constexpr int stale_cycle = 25;
constexpr int most_cycles = 5;
/// Where iterations fail, a matrix with up to so many rows is factorised after all.
constexpr int most_to_factorize = 14'000;
/// A residual that sticks below this fraction of the load does so for rounding.
constexpr double rounding_floor = 1e-6;

}  // namespace

Solver::Solver(Operator matrix, std::vector<Site> sites, Crew crew, int direct_limit)
    : matrix_(std::move(matrix)), sites_(std::move(sites)), crew_(std::move(crew)) {
  find_followers();
  prepare(std::ssize(leaders_) <= direct_limit);
}

void Solver::find_followers() {
  diagonal_.clear();
  leaders_.clear();
  for (int i = 0; i < matrix_.columns(); ++i) {
    diagonal_.push_back(matrix_.lone_diagonal(i));
    if (diagonal_.back() == 0) leaders_.push_back(i);
  }
}

void Solver::prepare(bool exact) {
  preconditioner_.emplace(matrix_, sites_, leaders_, exact, crew_);
  stale_ = false;
}

void Solver::update(Operator matrix) {
  matrix_ = std::move(matrix);
  const std::vector<int> before = leaders_;
  find_followers();
  stale_ = true;
  // A small matrix is factorised in less time than it takes to iterate.
  if (leaders_ != before || leaders_.size() < few / 4) prepare(preconditioner_->exact());
}

Vector Solver::masked(Vector x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (diagonal_[i] != 0) x[i] = 0;
  }
  return x;
}

std::pair<Vector, Vector> Solver::iterate(const Vector& load, double reduction, bool transposed) {
  const auto times = [&](const Vector& x) {
    return transposed ? matrix_.transposed_times(x) : matrix_.times(x);
  };
  const auto step = [&](const linalg::Weighed& v) {
    crew_.check();
    ++iterations_;
    const linalg::Phasor image{
        masked(times(preconditioner_->apply(matrix_, v.vector[0], transposed)))};
    return linalg::Weighed{image, image};
  };
  Vector x(load.size());
  Vector residual = load;
  const double whole = linalg::norm(masked(load));
  double left = whole;
  for (int cycles = 1; left > reduction * whole; ++cycles) {
    Vector own = masked(residual);
    if (stale_ || !preconditioner_->exact() || cycles > 2) {
      const double goal = std::pow(0.9 * reduction * whole, 2);
      const int most = stale_ || preconditioner_->exact() ? stale_cycle : cycle;
      own = linalg::gmres(step, {{own}, {own}}, goal, most)[0];
    }
    linalg::add_scaled(1, preconditioner_->apply(matrix_, std::move(own), transposed), x);
    residual = load;
    linalg::add_scaled(-1, times(x), residual);
    const double before = std::exchange(left, linalg::norm(masked(residual)));
    const bool sticks = !(left < before / 10) || cycles >= most_cycles;
    if (left <= reduction * whole || (sticks && !stale_ && left < rounding_floor * whole)) break;
    if (stale_) {
      prepare(preconditioner_->exact());
    } else if (sticks && preconditioner_->exact()) {
      break;
    } else if (sticks && std::ssize(leaders_) <= most_to_factorize) {
      prepare(true);
      cycles = 0;
    } else if (cycles >= most_cycles || !(left < before / 2)) {
      throw SolveError("the iterations on the boundary equations do not converge");
    }
  }
  return {std::move(x), std::move(residual)};
}

Vector Solver::solve(const Vector& load, double reduction) {
  auto [x, residual] = iterate(load, reduction, false);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (diagonal_[i] != 0) x[i] = residual[i] / diagonal_[i];
  }
  return std::move(x);
}

Vector Solver::solve_transposed(Vector load, double reduction) {
  Vector known(load.size());
  for (std::size_t i = 0; i < load.size(); ++i) {
    if (diagonal_[i] != 0) known[i] = load[i] / diagonal_[i];
  }
  if (linalg::norm(known) > 0) linalg::add_scaled(-1, matrix_.transposed_times(known), load);
  linalg::add_scaled(1, iterate(load, reduction, true).first, known);
  return known;
}

}  // namespace denkai::hmatrix
