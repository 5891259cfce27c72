#include "core/grid/iteration.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/errors.h"
#include "core/linalg/gmres.h"

namespace denkai::grid {
namespace {

using linalg::Vector;

constexpr int max_iterations = 1000;
constexpr int restart = 20;

[[noreturn]] void give_up() {
  throw SolveError("multigrid does not converge on this grid. Use \"method: fem\"");
}

}  // namespace

Cycled::Solution Cycled::iterate(Vector load, bool symmetric, double accuracy, double scale) {
  return symmetric ? conjugate_gradients(std::move(load), accuracy, scale)
                   : gmres(load, accuracy, scale);
}

/// A cycle's answer to the residual is nearly the error, which makes it the test, and the last
/// step.
Cycled::Solution Cycled::conjugate_gradients(Vector left, double accuracy, double scale) {
  Solution solution{Vector(left.size())};
  Vector direction(left.size());
  Vector work;
  for (double last_energy = 1;; ++solution.iterations) {
    precondition(left, work);
    if (linalg::largest_magnitude(work) <=
        accuracy * std::max(scale, linalg::largest_magnitude(solution.x))) {
      linalg::add_scaled(1, work, solution.x);
      return solution;
    }
    const double energy = linalg::dot(left, work);
    if (!std::isfinite(energy) || solution.iterations == max_iterations) give_up();
    const double carried = energy / std::exchange(last_energy, energy);
    for (std::size_t n = 0; n < work.size(); ++n) {
      direction[n] = std::exchange(work[n], 0) + carried * direction[n];
    }
    residual(work, direction, work);
    const double length = -energy / linalg::dot(direction, work);
    linalg::add_scaled(length, direction, solution.x);
    linalg::add_scaled(length, work, left);
  }
}

Cycled::Solution Cycled::gmres(const Vector& load, double accuracy, double scale) {
  Solution solution{Vector(load.size())};
  const auto cycled = [&](Vector b, const Vector& x) {
    residual(b, x, b);
    linalg::Phasor error(1);
    precondition(b, error[0]);
    return linalg::Weighed{error, error};
  };
  const auto negated_product = [&](const linalg::Weighed& v) {
    ++solution.iterations;
    return cycled(Vector(load.size()), v.vector[0]);
  };
  for (;;) {
    linalg::Weighed error = cycled(load, solution.x);
    const double largest = linalg::largest_magnitude(error.vector[0]);
    const double allowed =
        accuracy * std::max({scale, largest, linalg::largest_magnitude(solution.x)});
    if (largest <= allowed) return solution;
    if (!std::isfinite(error.square()) || solution.iterations >= max_iterations) give_up();
    const double goal = error.square() * std::pow(allowed / largest / 10, 2);
    linalg::add_scaled(-1, linalg::gmres(negated_product, std::move(error), goal, restart)[0],
                       solution.x);
  }
}

}  // namespace denkai::grid
