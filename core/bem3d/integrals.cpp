#include "core/bem3d/integrals.h"

namespace denkai::bem3d {

Functional flux_of(const Space& space, const Vector& state, const model::Flux& flux) {
  Functional sum(space);
  for (const Side& side : space.sides()) {
    // A source between two media feeds both.
    const bool shared = flux.stated && space.boundary().joins(space.panel(side).tile()) &&
                        flux.faces[geometry::twin_of(side.face)];
    if (!flux.faces[side.face] && !shared) continue;
    for (int node = side.first; node < side.first + side.size; ++node) {
      sum.add(state, space.flux(node), space.coefficient(side) * space.nodes()[node].integral);
    }
  }
  return sum;
}

/// A part's integral of grad u . grad u is that of u times the flux over its sides. In a bounded
/// one, u may be counted from any level.
Functional energy_of(const Space& space, const Vector& state, const model::Energy& energy) {
  const model3d::Assembly& assembly = space.model().assembly;
  const std::vector<Part>& parts = space.boundary().parts();
  std::vector<std::optional<double>> levels(parts.size());
  Functional sum(space);
  for (const Side& side : space.sides()) {
    const int region = assembly.owner(side.face);
    if (!energy.regions[region]) continue;
    if (!levels[side.part]) levels[side.part] = parts[side.part].open ? 0 : state[side.first];
    const double factor =
        energy.loss ? space.coefficient(side) : assembly.permittivity(region).mean() / 2;
    for (int node = side.first; node < side.first + side.size; ++node) {
      const double weight = factor * space.nodes()[node].integral;
      sum.add(state, space.flux(node), weight * (state[node] - *levels[side.part]));
      sum.derivative[node] += weight * state[space.flux(node)];
    }
  }
  return sum;
}

}  // namespace denkai::bem3d
