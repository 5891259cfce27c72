#include "core/fem/harmonic.h"

#include <algorithm>
#include <utility>

namespace denkai::fem {
namespace {

constexpr int cycle = 30;
constexpr int max_cycles = 30;
/// The least fraction of the energy that one cycle aims at, before rounding is looked at afresh.
constexpr double boldest = 1e-22;

}  // namespace

Response as_response(const Space& space, Solution solution) {
  Response response{{Phasor(1), std::vector<Complex>(space.device().coils.size())},
                    Phasor(1),
                    solution.remainder};
  response.coefficients[0] = std::move(solution.coefficients);
  response.residual[0] = std::move(solution.residual);
  return response;
}

Phasor Harmonic::multiply(const Phasor& u) const {
  Phasor image{system_->multiply(u[0]), system_->multiply(u[1])};
  const Vector real = system_->mass_times(u[0]);
  const Vector imaginary = system_->mass_times(u[1]);
  for (std::size_t i = 0; i < real.size(); ++i) {
    image[0][i] -= real[i] + sign_ * imaginary[i];
    image[1][i] -= imaginary[i] - sign_ * real[i];
  }
  return image;
}

Phasor Harmonic::coupling(const Phasor& u) const {
  State image = State::zero(system_->stiffness().space());
  if (!saturation_->empty()) saturation_->add_coupling({u, image.currents}, image);
  return std::move(image.coefficients);
}

/// Solves the equation that has 2 M more on the imaginary part, by two real solves.
linalg::Weighed Harmonic::precondition(Phasor load) const {
  crew_->check();
  for (Vector& part : load) system_->stiffness().space().ties().fold(part);
  linalg::add_scaled(sign_, load[1], load[0]);
  Vector sum = system_->precondition(load[0]);
  linalg::add_scaled(-sign_, system_->mass_times(sum), load[1]);
  Vector imaginary = system_->precondition(load[1]);
  linalg::add_scaled(-sign_, imaginary, sum);
  linalg::add_scaled(-sign_, load[1], load[0]);
  linalg::Weighed result{Phasor(2), std::move(load)};
  result.vector[0] = std::move(sum);
  result.vector[1] = std::move(imaginary);
  return result;
}

Response Harmonic::solve(Phasor load, const Phasor& given, double accuracy) const {
  const auto preconditioned = [&](const linalg::Weighed& v) {
    Phasor excess = coupling(v.vector);
    linalg::add_scaled(-2, system_->mass_times(v.vector[1]), excess[1]);
    linalg::Weighed next = precondition(std::move(excess));
    linalg::add_scaled(1, v.vector, next.vector);
    linalg::add_scaled(1, v.image, next.image);
    return next;
  };
  for (Vector& part : load) system_->balance(part);
  Response u{State::zero(system_->stiffness().space())};
  double energy = 0;
  bool lifted = false;
  for (std::size_t part = 0; part < given.size(); ++part) {
    if (std::ranges::all_of(given[part], [](double value) { return value == 0; })) continue;
    lifted = true;
    Vector& lift = u.coefficients[part];
    lift = system_->solve(Vector(lift.size()), given[part]).coefficients;
    energy += linalg::dot(lift, system_->multiply(lift));
  }
  for (int round = 0;; ++round) {
    u.residual = load;
    if (round > 0 || lifted) {
      linalg::add_scaled(-1, multiply(u.coefficients), u.residual);
      linalg::add_scaled(-1, coupling(u.coefficients), u.residual);
    }
    linalg::Weighed error = precondition(u.residual);
    const double before = std::exchange(u.remainder, 4 * error.square());
    energy = std::max(energy, u.remainder / 4);
    const bool stalled = round > 0 && !(u.remainder < (saturation_->empty() ? 1e-4 : 0.5) * before);
    if (u.remainder <= accuracy * energy || stalled || round == max_cycles) break;
    const double goal = std::max(accuracy * energy, boldest * u.remainder) / 8;
    linalg::add_scaled(1, linalg::gmres(preconditioned, std::move(error), goal, cycle),
                       u.coefficients);
  }
  for (Vector& part : u.coefficients) system_->center(part);
  return u;
}

}  // namespace denkai::fem
