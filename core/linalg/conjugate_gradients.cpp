#include "core/linalg/conjugate_gradients.h"

#include <cmath>
#include <utility>

namespace denkai::linalg {

Convergence conjugate_gradients(const Operator& matrix, const Operator& preconditioner,
                                Vector residual, double goal, int max_iterations, Vector& x) {
  Vector direction = preconditioner(residual);
  Convergence state{0, std::abs(dot(residual, direction))};
  while (state.remainder > goal && state.iterations < max_iterations) {
    const Vector image = matrix(direction);
    const double curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    add_scaled(state.remainder / curvature, direction, x);
    add_scaled(-state.remainder / curvature, image, residual);

    Vector next = preconditioner(residual);
    const double remainder = std::abs(dot(residual, next));
    add_scaled(remainder / state.remainder, direction, next);
    direction = std::move(next);
    state = {state.iterations + 1, remainder};
  }
  return state;
}

}  // namespace denkai::linalg
