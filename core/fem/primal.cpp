#include "core/fem/primal.h"

#include <algorithm>
#include <utility>

#include "core/fem/newton.h"
#include "core/fem/sources.h"

namespace denkai::fem {
namespace {

/// Newton's method with the rules that the last drops give.
const Robin& settle_once(System& system, const Sources& sources, const Crew& crew, Primal& primal) {
  const Space& space = system.stiffness().space();
  Robin& robin = system.robin().emplace(space, primal.drops);
  const auto solve = [&](const method::Tangents& lines, bool same_slopes) {
    crew.check();
    robin.set_lines(lines);
    if (!same_slopes && !system.factorize()) return Vector{};
    primal.solution =
        as_response(space, system.solve(sources.load, sources.given, System::Lines::whole));
    return robin.at_sites(primal.solution.coefficients[0]);
  };
  method::Settled settled =
      method::settle(space.model(), robin.sites(), robin.at_sites(primal.drops), solve);
  primal.drops = robin.drops(primal.solution.coefficients[0]);
  primal.iterations = primal.iterations.value_or(0) + settled.iterations;
  primal.warnings = std::move(settled.warnings);
  return robin;
}

/// Adds the coils whose currents are given. The load's currents become the other coils' voltages.
State with_coils(const Space& space, Phasor load) {
  State whole{std::move(load), std::vector<Complex>(space.device().coils.size())};
  const std::vector<model::Coil>& coils = space.device().coils;
  if (coils.empty()) return whole;
  std::array<Vector, 2> currents;
  for (std::size_t c = 0; c < coils.size(); ++c) {
    currents[0].push_back(coils[c].current.real());
    currents[1].push_back(coils[c].current.imag());
    whole.currents[c] = coils[c].voltage.value_or(0);
  }
  for (int part = 0; part < space.device().parts(); ++part) {
    add_coils(space, currents[part], Solids::by_drive, whole.coefficients[part]);
  }
  return whole;
}

void solve_plainly(Equation& equation, Sources sources, double accuracy, Primal& primal) {
  const model::Model& model = equation.space().model();
  Phasor loads;
  Phasor given;
  loads.push_back(std::move(sources.load));
  given.push_back(std::move(sources.given));
  if (model.device.harmonic()) {
    Sources imaginary = problem_sources(equation.system(), 1);
    loads.push_back(std::move(imaginary.load));
    given.push_back(std::move(imaginary.given));
    linalg::add_scaled(1, imaginary.missed, primal.missed);
  }
  State load = with_coils(equation.space(), std::move(loads));
  Response& u = primal.solution;
  if (equation.saturation().empty()) {
    u = equation.solve(std::move(load), given);
  } else {
    u = saturate(equation, load, given, accuracy, primal.iterations.emplace());
    primal.warnings = equation.saturation().warnings(u);
    const auto is_the_tangent = [](const model::Output& output) {
      return std::holds_alternative<model::Inductance>(output.quantity);
    };
    if (std::ranges::any_of(model.outputs.list, is_the_tangent))
      equation.linearize(u, Slopes::tangents);
  }
  equation.system().raise(u.coefficients);
  for (std::size_t c = 0; c < u.currents.size(); ++c)
    u.currents[c] += model.device.coils[c].current;
}

}  // namespace

Primal solve_primal(Equation& equation, const Snapshot* guess, double accuracy, const Crew& crew) {
  System& system = equation.system();
  Sources sources = problem_sources(system, 0);
  Primal primal{{}, std::move(sources.missed), guess != nullptr ? guess->drops : Drops{}};
  if (!equation.space().model().conditions.polarised()) {
    const model::Model& model = equation.space().model();
    if (!model.device.magnetic && !model.device.harmonic() && model.conditions.points.empty() &&
        linalg::largest_magnitude(sources.load) == 0 &&
        linalg::largest_magnitude(primal.missed) == 0) {
      primal.sole_drive = sources.given;
    }
    solve_plainly(equation, std::move(sources), accuracy, primal);
    return primal;
  }
  const Robin& robin = settle_once(system, sources, crew, primal);
  // Only now is it known where the drop passes a table's kinks.
  const auto crosses_kink = [&](const Robin::Side& side) {
    return !side.film.curve().kinks().empty() &&
           side.film.rule(primal.drops, false).size() > side.film.rule({}, false).size();
  };
  if (std::ranges::any_of(robin.sides(), crosses_kink)) {
    settle_once(system, sources, crew, primal);
  }
  return primal;
}

}  // namespace denkai::fem
