#include "core/fem3d/integrals.h"

#include "core/fem3d/tails.h"
#include "core/model3d/winding.h"

namespace denkai::fem3d {
namespace {

using Kind = model::Condition::Kind;

State one_ampere(const Domain& domain, int coil) {
  State state{{}, Vector(domain.model().assembly.coils.size())};
  state.currents[coil] = 1;
  return state;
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

Functional ohmic_loss(const Equation& equation, const model::Energy& energy) {
  const Domain& domain = equation.domain();
  const model3d::Assembly& assembly = domain.model().assembly;
  Vector densities(assembly.regions.size());
  for (std::size_t region = 0; region < densities.size(); ++region) {
    for (const model::Winding& own : assembly.regions[region].windings) {
      densities[region] += own.resistance * std::pow(equation.currents()[own.coil], 2) /
                           model3d::volume_of(assembly.solids[region].form());
    }
  }
  Functional sum(equation);
  for (int e = 0; e < domain.mesh().size(); ++e) {
    const int region = domain.mesh().elements[e].region;
    if (!energy.regions[region] || densities[region] == 0) continue;
    domain.mesh().shape(e).for_each_spot(domain.basis().fine_rule(), [&](const Spot& spot) {
      sum.value += densities[region] * spot.weight;
    });
    sum.stray[e] = 2 * densities[region] * stray_volume(domain, e);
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
  Vector shares(domain.mesh().size());
  for (int e = 0; e < domain.mesh().size(); ++e) {
    const int region = domain.mesh().elements[e].region;
    if (!energy.regions[region]) continue;
    const model3d::Medium medium = counted(region);
    const Local local(domain, e, state);
    sum.quadratic[e] = ratio(region) / 2;
    domain.for_each_spot(e, [&](const Spot& spot) {
      const Vec3 field = local.field(spot);
      const double own = spot.weight * energy_density(medium, field);
      sum.add(e, spot, own, spot.weight * (respond(medium, field).slope * field));
      shares[e] += own;
    });
  }
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    if (shares[e] == 0 || !transparent(domain.model(), face) ||
        energy.regions[assembly.owner(geometry::twin_of(face))])
      return;
    sum.stray[e] += 2 * shares[e] * stray_volume(domain, e, opposite) / domain.mesh().volume(e);
  });
  if (assembly.unbounded() && energy.regions[0])
    add_exterior_energy(equation, state, ratio(0), sum);
  return sum;
}

Functional linkage_of(const Equation& equation, const State& state, int coil) {
  const Domain& domain = equation.domain();
  Functional sum(equation);
  sum.lift = one_ampere(domain, coil);
  for (int e = 0; e < domain.mesh().size(); ++e) {
    if (!domain.windings.touch(e)) continue;
    const Local local(domain, e, state);
    const Local unit(domain, e, sum.lift);
    domain.for_each_spot(e, [&](const Spot& spot) {
      const Vec3 source = spot.weight * unit.field(spot);
      if (source == Vec3{}) return;
      const auto [flux, slope] = respond(domain.medium(e), local.field(spot));
      sum.add(e, spot, dot(flux, source), slope * source);
    });
  }
  return sum;
}

Vector source_products(const Equation& equation, const State& state, std::span<const State> units) {
  const Domain& domain = equation.domain();
  const std::size_t count = units.size();
  Vector sums(count * count);
  std::vector<Vec3> sources(count);
  for (int e = 0; e < domain.mesh().size(); ++e) {
    if (!domain.windings.touch(e)) continue;
    const Local local(domain, e, state);
    std::vector<Local> locals;
    for (const State& unit : units) locals.emplace_back(domain, e, unit);
    domain.for_each_spot(e, [&](const Spot& spot) {
      const Mat3 slope = spot.weight * respond(domain.medium(e), local.field(spot)).slope;
      for (std::size_t i = 0; i < count; ++i) sources[i] = locals[i].field(spot);
      for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t j = 0; j < count && sources[i] != Vec3{}; ++j)
          sums[i * count + j] += dot(slope * sources[i], sources[j]);
      }
    });
  }
  return sums;
}

}  // namespace denkai::fem3d
