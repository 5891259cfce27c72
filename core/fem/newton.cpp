#include "core/fem/newton.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"

namespace denkai::fem {
namespace {

constexpr int max_steps = 300;
/// An old factor serves while the error's energy is below this fraction of the solution's, and each
/// step cuts it to the second fraction.
constexpr double near = 1e-6;
constexpr double fast = 0.02;
/// The accuracy of each step in an eddy job, where steps are iterations themselves.
constexpr double inexact = 1e-3;

State moved(State u, double length, const State& step) {
  linalg::add_scaled(length, step.coefficients, u.coefficients);
  for (std::size_t c = 0; c < u.currents.size(); ++c) u.currents[c] += length * step.currents[c];
  return u;
}

/// Goes as far as the residual has little part along the step. For a static field that is the least
/// energy on the line. The curves are monotone, so the part only falls. Returns the length.
double advance(const Equation& equation, const Phasor& load, const State& step, Response& u) {
  const double start = linalg::dot(u.residual, step.coefficients);
  std::array<double, 2> low{0, start};
  std::array<double, 2> high{1, 0};
  double length = 1;
  for (int trial = 0;; ++trial) {
    State there = moved(u, length, step);
    Phasor residual = equation.residual(load, there);
    const double part = linalg::dot(residual, step.coefficients);
    if (!(start > 0) || trial == 20 ||
        (part > -0.5 * start && (trial == 0 || part < 0.5 * start))) {
      u = {std::move(there), std::move(residual)};
      return length;
    }
    (part > 0 ? low : high) = {length, part};
    length = std::lerp(low[0], high[0], std::clamp(low[1] / (low[1] - high[1]), 0.3, 0.7));
  }
}

}  // namespace

Response saturate(Equation& equation, const State& load, const Phasor& given, double accuracy,
                  int& iterations) {
  const bool harmonic = equation.space().device().harmonic();
  const auto energy_of = [&](const State& state) {
    double sum = 0;
    for (const Vector& part : state.coefficients)
      sum += linalg::dot(part, equation.system().multiply(part));
    return sum;
  };
  State first = load;
  equation.saturation().add_offset(first);
  Response u = equation.solve(std::move(first), given, inexact);
  u.residual = equation.residual(load.coefficients, u);
  ++iterations;

  double last = geometry::Box::far;
  double energy = energy_of(u);
  bool stale = harmonic;
  for (int count = 1; count <= max_steps; ++count) {
    const bool fresh = std::exchange(stale, harmonic);
    if (fresh) {
      equation.linearize(u, Slopes::chords);
      energy = energy_of(u);
      ++iterations;
    }
    const Response step =
        equation.solve({u.residual, std::vector<Complex>(u.currents.size())}, {}, inexact);
    const double error =
        harmonic ? energy_of(step) : std::abs(linalg::dot(u.residual, step.coefficients));
    const bool rounding = fresh && error < 1e-16 * energy && error > last / 4;
    // A kink in a curve slows the last digits, which the outputs' errors then account for.
    if (error <= (count < max_steps / 2 ? accuracy : near) * energy || rounding) {
      u.remainder = error;
      return u;
    }
    if (!fresh && (error > near * energy || error > fast * last)) {
      stale = true;
      continue;
    }
    last = error;
    if (advance(equation, load.coefficients, step, u) < 1 || error > 1e3 * near * energy)
      stale = true;
  }
  throw SolveError(
      "Newton's method found no state of the iron. Smooth the B-H table where its slope jumps");
}

}  // namespace denkai::fem
