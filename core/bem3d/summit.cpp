#include "core/bem3d/summit.h"

#include <algorithm>

#include "core/bem3d/sampler.h"

namespace denkai::bem3d {
namespace {

using Height = std::function<double(const Vector& state, const Footing&)>;

/// The sides whose best samples are climbed from.
constexpr std::size_t climbs = 24;

struct Crest {
  Footing footing;
  double height = -geometry::Box::far;
  /// The most that the coarser state makes of it, or the finer with their difference.
  double bound = -geometry::Box::far;
};

Crest sample(const Space& space, const Side& side, const Vector& state, const Vector& coarser,
             const Height& height) {
  const Panel& panel = space.panel(side);
  const int columns = panel.axis(0).order() + 2;
  const int rows = panel.axis(1).order() + 2;
  Crest crest;
  for (int i = 0; i <= columns; ++i) {
    for (int j = 0; j <= rows; ++j) {
      const Footing footing{&side, panel.window().at({1.0 * i / columns, 1.0 * j / rows})};
      const double own = height(state, footing);
      crest.bound = std::max(crest.bound, own + std::abs(own - height(coarser, footing)));
      if (own > crest.height) crest = {footing, own, crest.bound};
    }
  }
  return crest;
}

void climb(const Space& space, const Vector& state, const Height& height, Crest& crest) {
  const Window& window = space.panel(*crest.footing.side).window();
  const double before = crest.height;
  double stride = 0.1;
  for (int tries = 0; tries < 80 && stride > 1e-6; ++tries) {
    const Footing from = crest.footing;
    for (int k = 0; k < 4; ++k) {
      const int axis = k / 2;
      Footing to = from;
      coordinate(to.st, axis) = std::clamp(
          coordinate(to.st, axis) + (k % 2 == 0 ? stride : -stride) * window.length(axis),
          coordinate(window.low, axis), coordinate(window.high, axis));
      if (const double own = height(state, to); own > crest.height) crest = {to, own, crest.bound};
    }
    if (crest.footing.st == from.st) stride /= 2;
  }
  crest.bound += crest.height - before;
}

/// All but the functional.
std::pair<Summit, Footing> survey(const Space& space, const Vector& state, const Vector& coarser,
                                  const std::vector<bool>& faces, const Height& height) {
  std::vector<Crest> crests;
  for (const Side& side : space.sides()) {
    if (faces[side.face]) crests.push_back(sample(space, side, state, coarser, height));
  }
  std::ranges::stable_sort(crests, std::greater(), &Crest::height);
  for (Crest& crest : std::span(crests).first(std::min(climbs, crests.size()))) {
    climb(space, state, height, crest);
  }
  const Crest best = std::ranges::max(crests, {}, &Crest::height);
  Summit summit{Functional(space), space.panel(*best.footing.side).at(best.footing.st).point,
                Vector(space.panels().size())};
  summit.functional.pointwise = true;
  for (const Crest& crest : crests) {
    double& rivalry = summit.rivalry[crest.footing.side->panel];
    rivalry = std::max(rivalry, crest.bound - best.height);
  }
  return {std::move(summit), best.footing};
}

model::Polarization::Tangent tangent_at(const Space& space, const Vector& state, const Side& side,
                                        Vec2 st) {
  const model::Condition& metal = *space.conditions().on(side.face);
  const Panel& panel = space.panel(side);
  const double own = metal.kind == model::Condition::Kind::fixed
                         ? metal.value.at(panel.at(st).point)
                         : state[space.voltage(space.conditions().of_face[side.face])];
  return space.conditions().curve_on(side.face)->tangent(
      own - linalg::dot(panel.values(st), space.potentials(side, state)));
}

}  // namespace

double density_at(const Space& space, const Vector& state, const Side& side, Vec2 st) {
  if (space.conditions().curve_on(side.face) != nullptr) {
    return tangent_at(space, state, side, st).current;
  }
  return space.coefficient(side) *
         linalg::dot(space.panel(side).fluxes(st), space.fluxes(side, state));
}

Summit peak_of(const Space& space, const Vector& state, const Vector& coarser,
               const model::Peak& peak) {
  const auto strength = [&](const Vector& own, const Footing& footing) {
    return norm(read_surface(space, own, footing).field);
  };
  auto [summit, footing] = survey(space, state, coarser, peak.faces, strength);
  const Vec3 field = read_surface(space, state, footing).field;
  add_surface_reading(space, state, footing, 0, field == Vec3{} ? Vec3{1, 0, 0} : unit(field),
                      summit.functional);
  return std::move(summit);
}

Summit extreme_of(const Space& space, const Vector& state, const Vector& coarser,
                  const model::Extreme& extreme) {
  const auto density = [&](const Vector& own, const Footing& footing) {
    return (extreme.greatest ? 1 : -1) * density_at(space, own, *footing.side, footing.st);
  };
  auto [summit, footing] = survey(space, state, coarser, extreme.faces, density);
  const Side& side = *footing.side;
  Functional& sum = summit.functional;
  if (space.conditions().curve_on(side.face) == nullptr) {
    const Vector weights = space.panel(side).fluxes(footing.st);
    for (int j = 0; j < side.size; ++j) {
      sum.add(state, space.flux(side.first + j), space.coefficient(side) * weights[j]);
    }
  } else {
    const model::Polarization::Tangent line = tangent_at(space, state, side, footing.st);
    add_surface_reading(space, state, footing, -line.slope, {}, sum);
    sum.derivative[space.voltage(space.conditions().of_face[side.face])] = line.slope;
    sum.value = line.current;
  }
  return std::move(summit);
}

}  // namespace denkai::bem3d
