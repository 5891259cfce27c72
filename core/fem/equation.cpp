#include "core/fem/equation.h"

#include <utility>

#include "core/errors.h"
#include "core/fem/sources.h"
#include "core/linalg/dense_lu.h"

namespace denkai::fem {

Equation::Equation(const Space& space, const mesh::Mesh& cells, const Snapshot* guess,
                   const Crew& crew)
    : crew_(&crew),
      gauge_(make_gauge(space.device(), space.model().conditions, cells)),
      saturation_(space, guess, crew),
      stiffness_(space, space.device().coefficients, crew, saturation_.tangents()),
      system_(stiffness_, gauge_) {
  const std::vector<model::Coil>& coils = space.device().coils;
  for (int c = 0; c < std::ssize(coils); ++c) {
    if (coils[c].voltage) driven_.push_back({c, coil_load(space, c, Solids::by_drive)});
  }
}

void Equation::linearize(const State& u, Slopes slopes) {
  stiffness_.update(saturation_.move_to(u, slopes), saturation_.tangents());
  if (!system_.factorize()) throw SolveError("the equations are singular to working precision");
  units_.clear();
}

Response Equation::solve_field(Phasor load, const Phasor& given, double sign,
                               double accuracy) const {
  crew_->check();
  if (load.size() > 1) {
    return Harmonic(system_, saturation_, sign, *crew_).solve(std::move(load), given, accuracy);
  }
  if (accuracy > rough && given.empty() && !system_.shifted()) {
    system_.balance(load[0]);
    Solution solution{system_.precondition(std::move(load[0]))};
    system_.center(solution.coefficients);
    return as_response(space(), std::move(solution));
  }
  return as_response(space(),
                     system_.solve(std::move(load[0]),
                                   given.empty() ? Vector(space().skeleton_size()) : given[0]));
}

const std::vector<Response>& Equation::units(double sign, double accuracy) {
  if (std::exchange(units_for_, {sign, accuracy}) != std::array{sign, accuracy}) units_.clear();
  for (std::size_t k = units_.size() / 2; k < driven_.size(); ++k) {
    const Phasor load{driven_[k].load, Vector(space().size())};
    Response unit = solve_field(load, {}, sign, accuracy);
    units_.push_back(unit);
    if (saturation_.empty()) {
      unit.coefficients = linalg::times_j(std::move(unit.coefficients));
      unit.residual = linalg::times_j(std::move(unit.residual));
    } else {
      unit = solve_field(linalg::times_j(load), {}, sign, accuracy);
    }
    units_.push_back(std::move(unit));
  }
  return units_;
}

/// Adds to the field those of the currents that make each driven coil's voltage what it is given.
Response Equation::solve_circuit(State load, const Phasor& given, double sign, double accuracy) {
  Response u = solve_field(std::move(load.coefficients), given, sign, accuracy);
  if (driven_.empty()) return u;
  const model::Device& device = space().device();
  const std::vector<Response>& fields = units(sign, accuracy);
  const int size = static_cast<int>(fields.size());
  linalg::Matrix impedances(size, size);
  Vector left(size);
  for (int row = 0; row < size; row += 2) {
    const Driven& driven = driven_[row / 2];
    const auto induced = [&](const State& field) {
      return Complex(0, sign * device.omega) *
             linalg::weighted_sum(driven.load, field.coefficients);
    };
    for (int column = 0; column < size; ++column) {
      const Complex voltage = induced(fields[column]);
      impedances(row, column) = voltage.real();
      impedances(row + 1, column) = voltage.imag();
    }
    for (const int i : {row, row + 1})
      impedances(i, i) += device.coils[driven.coil].series_resistance;
    impedances(row + 1, row) += sign * device.coils[driven.coil].series_reactance;
    impedances(row, row + 1) -= sign * device.coils[driven.coil].series_reactance;
    const Complex missing = load.currents[driven.coil] - induced(u);
    left[row] = missing.real();
    left[row + 1] = missing.imag();
  }
  const linalg::DenseLu factors(std::move(impedances));
  if (factors.singular())
    throw SolveError("the coils that a voltage drives have no impedance between them");
  const Vector currents = factors.solve(std::move(left));
  double error = std::sqrt(u.remainder);
  for (int i = 0; i < size; ++i) {
    linalg::add_scaled(currents[i], fields[i].coefficients, u.coefficients);
    linalg::add_scaled(currents[i], fields[i].residual, u.residual);
    error += std::abs(currents[i]) * std::sqrt(fields[i].remainder);
    u.currents[driven_[i / 2].coil] +=
        i % 2 == 0 ? Complex(currents[i], 0) : Complex(0, currents[i]);
  }
  u.remainder = error * error;
  return u;
}

Response Equation::solve(State load, const Phasor& given, double accuracy) {
  return solve_circuit(std::move(load), given, 1, accuracy);
}

Response Equation::solve_open(Vector load) const {
  Phasor whole(space().device().parts(), Vector(space().size()));
  whole[0] = std::move(load);
  // No dual corrects what is read from it.
  return solve_field(std::move(whole), {}, 1, exact * 1e-6);
}

/// The transposed circuit is the same circuit with time running backward.
Response Equation::solve_dual(State derivative, const State& u) {
  if (system_.rounded() && !space().device().harmonic()) {
    // The dual of an energy or a flux linkage is often a multiple of the solution.
    return as_response(
        space(), system_.solve_near(std::move(derivative.coefficients[0]), u.coefficients[0]));
  }
  for (Complex& weight : derivative.currents) weight *= Complex(0, space().device().omega);
  // Iterations are dear where iron saturates, and the tangent has no more digits than this anyway.
  return solve_circuit(std::move(derivative), {}, -1, saturation_.empty() ? exact : 1e-10);
}

Phasor Equation::residual(const Phasor& load, const State& u) const {
  State left{load, u.currents};
  for (const auto& [coil, unit] : driven_) {
    linalg::add_scaled(u.currents[coil].real(), unit, left.coefficients[0]);
    linalg::add_scaled(u.currents[coil].imag(), unit, left.coefficients[1]);
  }
  if (load.size() > 1) {
    linalg::add_scaled(-1, Harmonic(system_, saturation_, 1, *crew_).multiply(u.coefficients),
                       left.coefficients);
  } else {
    linalg::add_scaled(-1, system_.multiply(u.coefficients[0]), left.coefficients[0]);
  }
  saturation_.subtract_excess(u, left);
  return std::move(left.coefficients);
}

}  // namespace denkai::fem
