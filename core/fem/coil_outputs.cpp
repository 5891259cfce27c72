#include "core/fem/coil_outputs.h"

#include <utility>

#include "core/fem/sources.h"

namespace denkai::fem {
namespace {

void add_linkage(int coil, Solids solids, Complex factor, Functional& functional) {
  const Space& space = functional.space();
  functional.add_sum(coil_load(space, coil, solids), factor);
  double turns = 0;
  for (const model::Region& region : space.device().regions) {
    for (const model::Winding& winding : region.windings)
      turns += winding.coil == coil ? winding.turns : 0;
  }
  functional.add_constant(factor.real() * turns * space.device().circuit() * space.model().level);
}

/// Adds the iron's part of a(first, second), as a function of the field at which a is tangent.
void add_tangent_product(const State& first, const State& second, Functional& functional) {
  const Space& space = functional.space();
  for (int t = 0; t < space.mesh().size(); ++t) {
    const model::Medium medium = space.device().medium(space.mesh()[t].region);
    if (medium.curve == nullptr) continue;
    const auto integrands = [&](const Element& element, const std::vector<Point>& points) {
      return [&medium, scale = element.scale(), base = points.data(),
              a = Piece(element, first).at(points),
              b = Piece(element, second).at(points)](const Point& point, const Values& u) {
        const Pair& along = a[&point - base].gradient;
        const auto change = [&](double step) {
          return medium.respond(u.gradient + step * along, scale).change(b[&point - base].gradient);
        };
        // The third derivative is symmetric, and a difference gives all the digits that a dual
        // needs.
        const double step = 1e-4 * norm(u.gradient) / norm(along);
        const Pair slope =
            std::isnormal(step) ? 0.5 / step * (change(step) - change(-step)) : Pair{};
        return Functional::Term{dot(along, change(0)), {slope}};
      };
    };
    functional.add_area(t, Functional::Integrands(integrands));
  }
}

}  // namespace

void add_reading(const model::CoilReading& reading, Complex factor, Functional& functional) {
  using Of = model::CoilReading::Of;
  const model::Device& device = functional.space().device();
  const model::Coil& coil = device.coils[reading.coil];
  const Complex current = functional.state().currents[reading.coil];
  if (reading.of == Of::linkage) {
    add_linkage(reading.coil, Solids::as_steady, factor, functional);
  } else if (reading.of == Of::current) {
    functional.add_current(reading.coil, factor);
  } else if (!coil.voltage) {
    if (reading.of == Of::impedance) factor /= current;
    add_linkage(reading.coil, Solids::by_drive, factor * Complex(0, device.omega), functional);
    functional.add_current(reading.coil,
                           factor * Complex(coil.series_resistance, coil.series_reactance));
  } else if (reading.of == Of::voltage) {
    functional.add_constant((factor * *coil.voltage).real());
  } else {
    const Complex impedance = factor * *coil.voltage / current;
    functional.add_constant(2 * impedance.real());
    functional.add_current(reading.coil, -impedance / current);
  }
}

/// Entry (i, j) is a(u_i, u_j), whose error is below the larger of the two on the diagonal. To that
/// comes the error of the field at which saturating iron is taken.
Measured measure_inductance(const model::Inductance& inductance, const Equation& equation,
                            const Estimator& estimator) {
  const Space& space = equation.space();
  const std::size_t n = inductance.coils.size();
  Measured measured{{.values = Vector(n * n)}, {}};
  Measured shift{{.error = 0}, {}};
  std::vector<State> fields;
  for (std::size_t i = 0; i < n; ++i) {
    const Vector load = coil_load(space, inductance.coils[i], Solids::by_drive);
    Solved u = estimator.with_tails(equation.system().stiffness(), equation.solve_open(load));
    const double size = std::abs(linalg::weighted_sum(load, u.coefficients));
    u.rounding = std::sqrt(size * u.remainder);
    estimator.add_square(u, size, measured);
    fields.push_back(std::move(u));
    for (std::size_t j = 0; j <= i; ++j) {
      double entry = linalg::dot(load, fields[j].coefficients[0]);
      if (space.device().saturates()) {
        // What Newton's method has left raises a by the estimator's correction, and lowers L as
        // much.
        const auto product = [&](Functional& functional) {
          add_tangent_product(fields[i], fields[j], functional);
          entry += functional.value();
        };
        estimator.add(product, shift);
        entry -= shift.estimate.values.back();
      }
      measured.estimate.values[i * n + j] = measured.estimate.values[j * n + i] = entry;
    }
  }
  *measured.estimate.error += *shift.estimate.error;
  measured.estimate.rounding += shift.estimate.rounding;
  std::ranges::move(shift.indicators, std::back_inserter(measured.indicators));
  return measured;
}

}  // namespace denkai::fem
