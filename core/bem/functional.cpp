#include "core/bem/functional.h"

#include "core/bem/trace.h"

namespace denkai::bem {
namespace {

/// `value` u + Re(`slope` W'), by Green's formula.
Functional inner_functional(const Level& level, const Spot& spot, double value, Complex slope,
                            const Crew& crew) {
  const Space& space = level.space();
  const Complex z = as_complex(spot.point);
  Functional functional(space);
  const std::array scenes{Scene{space.members(spot.part), {{Target{{z, 0}, value, slope}}}}};
  const Influence influence(space, scenes, uncompressed, crew);
  influence.add_derivative(std::array{1.0}, functional.derivative);
  functional.derivative[space.constant(spot.part)] = value;
  const double common = space.level(spot.part, level.state());
  functional.value = value * common +
                     (applied_slope(space, spot.part) * (value * z + slope)).real() +
                     linalg::dot(functional.derivative, space.levelled(level.state()));
  return functional;
}

}  // namespace

void Functional::feel_potential(const Foot& foot, double weight) {
  const Series values = foot.side.basis().values(foot.t);
  for (int j = 0; j < foot.side.points; ++j) derivative[foot.side.first + j] += weight * values[j];
}

void Functional::feel_slope(const Space& space, const Foot& foot, Complex weight) {
  const Side& side = foot.side;
  const Complex factor = weight * inverse(space.arc(side.panel).velocity(foot.t));
  const Series slopes = side.basis().slopes(foot.t);
  const Series densities = side.basis().densities(foot.t);
  for (int j = 0; j < side.points; ++j) {
    derivative[side.first + j] += factor.real() * slopes[j];
    derivative[space.flux(side.first + j)] -= side.sign() * factor.imag() * densities[j];
  }
}

Functional potential_functional(const Level& level, const Spot& spot, const Crew& crew) {
  Functional functional(level.space());
  if (spot.face < 0) {
    functional = inner_functional(level, spot, 1, 0, crew);
  } else {
    const Foot foot = level.space().foot(spot.face, spot.point);
    functional.value = potential_at(foot, level.state());
    functional.feel_potential(foot, 1);
  }
  functional.value += level.space().model().level;
  return functional;
}

Functional gradient_functional(const Level& level, const Spot& spot, Vec2 direction,
                               const Crew& crew) {
  const Complex weight = as_complex(direction);
  if (spot.face < 0) return inner_functional(level, spot, 0, weight, crew);
  const Space& space = level.space();
  const Foot foot = space.foot(spot.face, spot.point);
  Functional functional(space);
  functional.value = (weight * slope_at(space, foot, level.state())).real();
  functional.feel_slope(space, foot, weight);
  return functional;
}

Functional voltage_functional(const Level& level, int condition) {
  const Space& space = level.space();
  Functional functional(space);
  functional.value = space.model().level + level.state()[space.voltage(condition)];
  functional.derivative[space.voltage(condition)] = 1;
  return functional;
}

Functional flux_functional(const Space& space, const Setting& setting, const Vector& state,
                           const std::vector<bool>& faces) {
  Functional functional(space);
  for (const Side& side : space.sides()) {
    if (!faces[side.face]) continue;
    const double k = setting.coefficients[space.boundary().part_of(side.face)];
    std::fill_n(&functional.derivative[space.flux(side.first)], side.points,
                k * space.device().depth);
  }
  functional.value = linalg::dot(functional.derivative, state);
  return functional;
}

double stated_flux(const model::Model& model, const std::vector<bool>& faces) {
  double sum = 0;
  for (int face = 0; face < std::ssize(faces); ++face) {
    if (!faces[face] || !model.conditions.is(face, model::Condition::Kind::flux)) continue;
    const geometry::Curve& curve = model.device.curve(face);
    const int pieces = curve.straight() ? 1 : 256;
    for (int piece = 0; piece < pieces; ++piece) {
      const Panel panel{
          geometry::edge_of(face), {0, 1.0 * piece / pieces}, {0, (piece + 1.0) / pieces}};
      for (const auto& [at, weight, value] : sample_condition(model, face, panel)) {
        sum += model.conditions.share(face) * value * weight / pieces *
               norm(curve.velocity((piece + at) / pieces));
      }
    }
  }
  return sum * model.device.depth;
}

/// A part has no net flux, so its level adds nothing.
Functional energy_functional(const Level& level, const model::Energy& energy) {
  const Space& space = level.space();
  const model::Device& device = space.device();
  const Vector small = space.levelled(level.state());
  Functional functional(space);
  for (const Side& side : space.sides()) {
    const int region = device.layout.owner(side.face);
    if (!energy.regions[region]) continue;
    const double density =
        device.depth * (energy.loss ? device.coefficients[region].xx
                                    : device.regions[region].material.permittivity.xx / 2);
    functional.value += density * action_on(space, side, small);
    for (int node = side.first; node < side.first + side.points; ++node) {
      functional.derivative[node] = density * small[space.flux(node)];
      functional.derivative[space.flux(node)] = density * small[node];
    }
  }
  return functional;
}

}  // namespace denkai::bem
