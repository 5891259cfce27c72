#include "core/fem3d/integrals.h"

#include <utility>

namespace denkai::fem3d {
namespace {

using Kind = model::Condition::Kind;

State one_ampere(const Domain& domain, int coil) {
  State state{{}, Vector(domain.model().assembly.coils.size())};
  state.currents[coil] = 1;
  return state;
}

/// Calls `visit(element, spot, response, source)` where a coil's T is anything.
template <class Visit>
void for_each_linked_spot(const Domain& domain, const State& state, int coil, const Visit& visit) {
  const State unit = one_ampere(domain, coil);
  for (int e = 0; e < domain.mesh().size(); ++e) {
    if (!domain.windings.touch(e)) continue;
    const Local local(domain, e, state);
    const Local source(domain, e, unit);
    domain.mesh().shape(e).for_each_spot(domain.rule(e), [&](const Spot& spot) {
      const Vec3 field = source.field(spot);
      if (field != Vec3{}) visit(e, spot, respond(domain.medium(e), local.field(spot)), field);
    });
  }
}

/// 1 at the corners of the chosen faces that have a conductor's potential.
Vector cover_of(const Domain& domain, const model::Flux& flux) {
  Vector cover(domain.space.size());
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    if (flux.stated || !flux.faces[face] || domain.model().conditions.conductor_on(face) < 0)
      return;
    for (const int k : geometry::facet_corners[opposite]) cover[domain.space.dofs(e)[k]] = 1;
  });
  return cover;
}

void add_exterior_energy(const Equation& equation, const State& state, double factor,
                         Functional& sum) {
  const System& system = equation.system();
  for (const Equation::Side& side : equation.open_sides()) {
    Vector own;
    for (const int dof : system.dofs(side.clique)) own.push_back(state.u[dof]);
    const Vector image = linalg::transposed_product(system.view(side.clique), own);
    sum.value += factor * linalg::dot(own, image) / 2;
    for (std::size_t i = 0; i < own.size(); ++i)
      sum.load[system.dofs(side.clique)[i]] += factor * image[i];
  }
}

}  // namespace

/// On a conductor it is the residual's, which converges as the energy does. What that takes in
/// from the conductor's other faces is worked out from the field there, and taken off.
Functional flux_of(const Equation& equation, const Primal& primal, const model::Flux& flux) {
  const Domain& domain = equation.domain();
  const model::Conditions& conditions = domain.model().conditions;
  Functional sum(equation);
  sum.lift.u = cover_of(domain, flux);
  sum.value = -linalg::dot(primal.residual, sum.lift.u);
  sum.load = equation.system().multiply(sum.lift.u, equation.crew());
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    const bool held = conditions.conductor_on(face) >= 0;
    const bool bare = !flux.stated && !conditions.slits[geometry::edge_of(face)] &&
                      domain.model().assembly.in_domain(geometry::twin_of(face));
    const Vector cover = domain.space.gather(e, sum.lift.u);
    const auto covered = [&](int k) { return cover[k] != 0; };
    if (held ? flux.faces[face] || std::ranges::none_of(geometry::facet_corners[opposite], covered)
             : !flux.faces[face])
      return;
    const Local local(domain, e, primal.state);
    domain.mesh().shape(e).for_each_spot(
        domain.basis().facet_rule(opposite), [&](const Spot& spot) {
          if (held || bare) {
            const Vec3 by_field =
                spot.weight * (held ? -spot.value(cover) : 1) * (domain.medium(e).k * spot.normal);
            sum.add_exposed(e, spot, dot(by_field, local.field(spot)), by_field);
          } else if (const model::Polarization* curve = conditions.curve_on(face)) {
            const auto line = curve->tangent(drop_at(domain, face, spot, local, primal.state.u));
            sum.add(e, spot, spot.weight * line.current, {}, -spot.weight * line.slope);
            sum.load[domain.space.terminal(conditions.of_face[face])] += spot.weight * line.slope;
          } else if (conditions.is(face, Kind::flux)) {
            sum.value +=
                spot.weight * conditions.share(face) * conditions.on(face)->value.at(spot.position);
          }
        });
  });
  return sum;
}

double ohmic_loss(const Domain& domain, const State& state, const model::Energy& energy) {
  const model3d::Assembly& assembly = domain.model().assembly;
  double sum = 0;
  for (int e = 0; e < domain.mesh().size(); ++e) {
    const int region = domain.mesh().elements[e].region;
    if (!energy.regions[region] || !domain.windings.carry(e)) continue;
    const geometry::Form& form = assembly.solids[region].form();
    double whole = 0;
    for (const geometry::Stroke& stroke : form.outline.strokes)
      whole += form.top * stroke.curve.swept_area();
    double loss = 0;
    for (const model::Winding& own : assembly.regions[region].windings) {
      loss += own.resistance * state.currents[own.coil] * state.currents[own.coil];
    }
    domain.mesh().shape(e).for_each_spot(
        domain.rule(e), [&](const Spot& spot) { sum += loss * spot.weight / whole; });
  }
  return sum;
}

Functional energy_of(const Equation& equation, const State& state, const model::Energy& energy) {
  const Domain& domain = equation.domain();
  const model3d::Assembly& assembly = domain.model().assembly;
  // The loss is the energy of a medium with twice the conductivity.
  const auto counted = [&](int region) {
    if (!assembly.conduction) return assembly.media[region];
    return model3d::Medium{energy.loss ? 2 * assembly.media[region].k
                                       : assembly.permittivity(region)};
  };
  const auto ratio = [&](int region) {
    return counted(region).k.mean() / assembly.media[region].k.mean();
  };
  Functional sum(equation);
  for (int e = 0; e < domain.mesh().size(); ++e) {
    const int region = domain.mesh().elements[e].region;
    if (!energy.regions[region]) continue;
    const model3d::Medium medium = counted(region);
    const Local local(domain, e, state);
    sum.quadratic[e] = ratio(region) / 2;
    domain.mesh().shape(e).for_each_spot(domain.rule(e), [&](const Spot& spot) {
      const Vec3 field = local.field(spot);
      sum.add(e, spot, spot.weight * energy_density(medium, field),
              spot.weight * (respond(medium, field).slope * field));
    });
  }
  if (assembly.unbounded() && energy.regions[0])
    add_exterior_energy(equation, state, ratio(0), sum);
  return sum;
}

Functional linkage_of(const Equation& equation, const State& state, int coil) {
  Functional sum(equation);
  sum.lift = one_ampere(equation.domain(), coil);
  for_each_linked_spot(equation.domain(), state, coil,
                       [&](int e, const Spot& spot, const Response& response, Vec3 source) {
                         sum.add(e, spot, spot.weight * dot(response.flux, source),
                                 spot.weight * (response.slope * source));
                       });
  return sum;
}

Vector source_products(const Equation& equation, const State& state, int coil,
                       const std::vector<int>& others) {
  const Domain& domain = equation.domain();
  Vector sums;
  for (const int other : others) {
    const State unit = one_ampere(domain, other);
    std::optional<Local> local;
    int last = -1;
    double& sum = sums.emplace_back();
    for_each_linked_spot(domain, state, coil,
                         [&](int e, const Spot& spot, const Response& response, Vec3 source) {
                           if (std::exchange(last, e) != e) local.emplace(domain, e, unit);
                           sum += spot.weight * dot(response.slope * source, local->field(spot));
                         });
  }
  return sums;
}

}  // namespace denkai::fem3d
