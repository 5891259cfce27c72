#include "core/bem3d/sampler.h"

#include <map>
#include <numeric>

#include "core/bem3d/layers.h"
#include "core/constants.h"
#include "core/linalg/flat_kernel.h"

namespace denkai::bem3d {
namespace {

using method3d::Reading;

/// Of the nodes' spacing. Nearer to a panel, the steps between its polynomials and its neighbours'
/// would show in the field.
constexpr double least_height = 0.05;

Vec3 normal_at(const Space& space, const Footing& footing) {
  const Tile& tile = space.panel(*footing.side).tile();
  return footing.side->sign() * tile.normal(tile.graded(footing.st));
}

/// A held side's potential that does not vary has no gradient, not even from rounding.
std::vector<Vec3> gradients_at(const Space& space, const Footing& footing) {
  const int c = space.conditions().conductor_on(footing.side->face);
  if (c >= 0 && !space.conditions().list[c].value.varies()) return {};
  return space.panel(*footing.side).gradients(footing.st);
}

std::array<Target, 4> targets_at(Vec3 p) {
  return {Target{p, 1}, {p, 0, {-1, 0, 0}}, {p, 0, {0, -1, 0}}, {p, 0, {0, 0, -1}}};
}

/// The entry of the state from which a part's potentials are counted, lest the rule's errors grow
/// with their level: that of the wall's node which is nearest to a point. -1 if no wall has
/// dipoles.
int anchor_of(const Space& space, int part, Vec3 p) {
  int anchor = -1;
  double nearest = geometry::Box::far;
  for (const Member& member : space.members()) {
    const Side& side = space.sides()[member.side];
    if (side.part != part || member.two_sided || !member.source.dipoles) continue;
    if (const double gap = distance(p, space.nodes()[side.first].point); gap < nearest) {
      nearest = gap;
      anchor = side.first;
    }
  }
  return anchor;
}

/// The strengths of a source's single layer, and of its dipoles.
std::array<Nodal, 2> strengths_at_nodes(const Space& space, const Member& member,
                                        const Vector& state, double level) {
  const Source& source = member.source;
  Vector columns(source.columns());
  space.for_each_strength(member, [&](int column, int index, double sign) {
    columns[column] += sign * (state[index] - (index < space.size() ? level : 0));
  });
  const std::span<const double> all(columns);
  return {source.single ? source.panel->spread(all) : Nodal{},
          source.dipoles ? source.panel->spread(all.last(source.panel->size())) : Nodal{}};
}

DENKAI_FLAT_KERNEL void add_cloud(const Cloud& cloud, const Panel& panel,
                                  const std::array<Nodal, 2>& strengths,
                                  std::span<const Vec3> points, std::span<const int> chosen,
                                  std::span<Reading> sums) {
  std::array<Nodal, 2> densities;
  for (int layer = 0; layer < 2; ++layer) {
    const auto& [along, across] = layer == 0 ? cloud.fluxes : cloud.values;
    for (int i = 0; i < cloud.counts[0]; ++i) {
      Lanes row;
      for (int a = 0; a < panel.axis(0).order(); ++a) row += along[i][a] * strengths[layer][a];
      for (int j = 0; j < cloud.counts[1]; ++j) densities[layer][i][j] = (row * across[j]).sum();
    }
  }
  for (const int k : chosen) {
    Lanes potential;
    Vectors field;
    for (int i = 0; i < cloud.counts[0]; ++i) {
      const Vectors offset = points[k] - cloud.points[i];
      const Lanes inverse = 1.0 / sqrt(dot(offset, offset));
      const Lanes cube = inverse * inverse * inverse;
      const Lanes single = densities[0][i] * cloud.areas[i] * inverse;
      const Lanes dipole = densities[1][i] * dot(cloud.normals[i], offset) * cube;
      potential += single + dipole;
      field = field + (single + 3.0 * dipole) * inverse * inverse * offset -
              densities[1][i] * cube * cloud.normals[i];
    }
    sums[k].potential += potential.sum() * (0.25 / pi);
    sums[k].field += 0.25 / pi * Vec3{field.x.sum(), field.y.sum(), field.z.sum()};
  }
}

/// At points off the surfaces.
void read_part(const Space& space, const Vector& state, int part, const Quadrature& quadrature,
               std::span<const Vec3> points, std::span<Reading> readings) {
  std::vector<int> chosen(points.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  const int anchor = anchor_of(space, part, points[0]);
  const double level = anchor < 0 ? 0 : state[anchor];
  for (const Member& member : space.members()) {
    if (space.sides()[member.side].part != part || member.source.columns() == 0) continue;
    const Panel& panel = *member.source.panel;
    const std::array<Nodal, 2> strengths = strengths_at_nodes(space, member, state, level);
    quadrature.descend(panel, panel.window(), points, chosen,
                       [&](const Cloud& cloud, std::span<const int> served) {
                         add_cloud(cloud, panel, strengths, points, served, readings);
                       });
  }
  for (std::size_t k = 0; k < points.size(); ++k) {
    const std::array<Target, 4> targets = targets_at(points[k]);
    const auto applied = [&](int i) { return applied_reading(space.boundary(), part, targets[i]); };
    readings[k].potential += state[space.constant(part)] + applied(0) +
                             (space.boundary().parts()[part].wrapped ? level : 0);
    readings[k].field += Vec3{applied(1), applied(2), applied(3)};
  }
}

}  // namespace

Reading read_surface(const Space& space, const Vector& state, const Footing& footing) {
  const Side& side = *footing.side;
  const Panel& panel = space.panel(side);
  const std::span<const double> potentials = space.potentials(side, state);
  Vec3 field =
      linalg::dot(panel.fluxes(footing.st), space.fluxes(side, state)) * normal_at(space, footing);
  for (int j = 0; const Vec3 weight : gradients_at(space, footing)) {
    field -= (potentials[j++] - potentials[0]) * weight;
  }
  return {linalg::dot(panel.values(footing.st), potentials), field,
          space.coefficient(side) * field};
}

void add_surface_reading(const Space& space, const Vector& state, const Footing& footing,
                         double potential, Vec3 field, Functional& sum) {
  const Side& side = *footing.side;
  const Vector values = space.panel(side).values(footing.st);
  const Vector fluxes = space.panel(side).fluxes(footing.st);
  const double outward = dot(field, normal_at(space, footing));
  for (int j = 0; j < side.size; ++j) {
    sum.add(state, side.first + j, potential * values[j]);
    sum.add(state, space.flux(side.first + j), outward * fluxes[j]);
  }
  for (int j = 0; const Vec3 weight : gradients_at(space, footing)) {
    sum.add(state, side.first + j++, -dot(field, weight));
  }
}

Stencil stencil_at(const Space& space, Vec3 p, int region, Vec3 inside) {
  const Boundary& boundary = space.boundary();
  // The tiles are not quite the true surfaces.
  const Boundary::Foot foot = boundary.foot_of(p);
  const Tile& tile = boundary.tiles()[foot.tile];
  if (foot.distance < 10 * (boundary.assembly().tolerance + tile.misfit)) {
    const model3d::Assembly& assembly = boundary.assembly();
    const geometry::Surface surface = assembly.surface(assembly.panes[tile.pane].sources.front());
    const int which = surface.level(inside).value > 0 ? 0 : 1;
    for (const int part : {boundary.part_of(tile, which), boundary.part_of(tile, 1 - which)}) {
      if (part >= 0 && assembly.media[boundary.parts()[part].region] == assembly.media[region]) {
        return stencil_in(space, p, part,
                          foot.point + (0.5 - which) * 2e-7 * assembly.size * tile.normal(foot.uv));
      }
    }
  }
  return stencil_in(space, p, boundary.part_at(inside, region), inside);
}

/// Close to a side, it is a parabola through the side's own reading and two farther out.
Stencil stencil_in(const Space& space, Vec3 p, int part, Vec3 inside) {
  const Boundary& boundary = space.boundary();
  Boundary::Foot foot = boundary.foot_of(p, part);
  const bool on =
      foot.distance < 10 * (boundary.assembly().tolerance + boundary.tiles()[foot.tile].misfit);
  if (on) foot = boundary.foot_of(inside, part);
  const Tile& tile = boundary.tiles()[foot.tile];
  int which = dot((on ? inside : p) - foot.point, tile.normal(foot.uv)) >= 0 ? 0 : 1;
  if (on) foot.uv = tile.foot_of(p);
  if (boundary.part_of(tile, which) != part) which = 1 - which;
  const Vec2 st{tile.gradings[0].inverse(foot.uv.x), tile.gradings[1].inverse(foot.uv.y)};
  const Footing footing{space.side_at(foot.tile, st, which), st};
  if (on) return {part, {}, footing, 1};

  const auto own = std::span(space.nodes()).subspan(footing.side->first, footing.side->size);
  const Node nearest =
      std::ranges::min(own, {}, [&](const Node& node) { return distance(node.point, foot.point); });
  const double height = least_height * nearest.spacing;
  const double t = foot.distance / height;
  const Vec3 step = (p - foot.point) / t;
  if (t >= 1 || dot(step, normal_at(space, footing)) < 0.99 * height ||
      boundary.foot_of(foot.point + 2 * step, part).distance < 1.9 * height) {
    return {part, {{p, 1}}};
  }
  return {part,
          {{foot.point + step, t * (2 - t)}, {foot.point + 2 * step, t * (t - 1) / 2}},
          footing,
          (t - 1) * (t - 2) / 2};
}

std::vector<Functional> probe(const Space& space, const Vector& state, const Stencil& stencil,
                              double accuracy) {
  std::vector<Functional> sums(4, Functional(space));
  std::vector<Target> targets;
  const int anchor =
      stencil.places.empty() ? -1 : anchor_of(space, stencil.part, stencil.places[0].first);
  const bool wrapped = space.boundary().parts()[stencil.part].wrapped;
  for (const auto& [point, weight] : stencil.places) {
    if (wrapped && anchor >= 0) sums[0].add(state, anchor, weight);
    for (int k = 0; const Target& own : targets_at(point)) {
      targets.push_back({point, weight * own.value, weight * own.slope});
      sums[k].add(state, space.constant(stencil.part), targets.back().value);
      sums[k++].value += applied_reading(space.boundary(), stencil.part, targets.back());
    }
  }
  const Quadrature quadrature(accuracy);
  linalg::Matrix block;
  for (const Member& member : space.members()) {
    if (space.sides()[member.side].part != stencil.part) continue;
    block.reset(static_cast<int>(targets.size()), member.source.columns());
    add_moments(quadrature, member.source, targets, block.ref());
    space.for_each_strength(member, [&](int column, int index, double sign) {
      for (int k = 0; k < std::ssize(targets); ++k) {
        sums[k % 4].add(state, index, sign * block(k, column));
        if (anchor >= 0 && index < space.size())
          sums[k % 4].add(state, anchor, -sign * block(k, column));
      }
    });
  }
  for (Functional& sum : sums) sum.pointwise = true;
  for (int k = 0; k < 4 && stencil.surface_weight != 0; ++k) {
    const Target own = targets_at({})[k];
    add_surface_reading(space, state, stencil.footing, stencil.surface_weight * own.value,
                        -stencil.surface_weight * own.slope, sums[k]);
  }
  return sums;
}

std::vector<Reading> read_all(const Space& space, const Vector& state,
                              std::span<const Stencil> stencils, double accuracy,
                              const Crew& crew) {
  std::map<int, std::vector<Vec3>> points;
  for (const Stencil& stencil : stencils) {
    for (const auto& [point, weight] : stencil.places) points[stencil.part].push_back(point);
  }
  const Quadrature quadrature(accuracy);
  std::map<int, std::vector<Reading>> found;
  for (const auto& entry : points) {
    const std::span<const Vec3> own = entry.second;
    std::vector<Reading>& readings = found[entry.first];
    readings.resize(own.size());
    const auto work = [&](int first, int last) {
      read_part(space, state, entry.first, quadrature, own.subspan(first, last - first),
                std::span(readings).subspan(first, last - first));
    };
    crew.share(static_cast<int>(own.size()), work);
  }
  std::vector<Reading> readings;
  std::map<int, int> taken;
  for (const Stencil& stencil : stencils) {
    Reading& sum = readings.emplace_back();
    const auto add = [&](double weight, const Reading& term) {
      sum.potential += weight * term.potential;
      sum.field += weight * term.field;
    };
    for (const auto& [point, weight] : stencil.places) {
      add(weight, found[stencil.part][taken[stencil.part]++]);
    }
    if (stencil.surface_weight != 0) {
      add(stencil.surface_weight, read_surface(space, state, stencil.footing));
    }
    sum.flux_density = space.boundary().parts()[stencil.part].coefficient * sum.field;
  }
  return readings;
}

}  // namespace denkai::bem3d
