#include "core/fem/sources.h"

#include <algorithm>

#include "core/linalg/legendre.h"
#include "core/mesh/refinement.h"

namespace denkai::fem {
namespace {

using Kind = model::Condition::Kind;
using Samples = std::vector<model::BoundaryValue::Sample>;
using Series = std::array<double, max_order + 1>;

/// The Legendre coefficients of sampled values.
Series legendre_series(const Samples& samples) {
  Series series{};
  Series polynomials{};
  for (const auto& [t, weight, value] : samples) {
    linalg::legendre(2 * t - 1, polynomials);
    for (int n = 0; n <= max_order; ++n) series[n] += (2 * n + 1) * weight * value * polynomials[n];
  }
  return series;
}

/// The mean square of what a series, cut off after `degree`, leaves of the samples.
double mean_square_miss(const Samples& samples, const Series& series, int degree) {
  double sum = 0;
  Series polynomials{};
  for (const auto& [t, weight, value] : samples) {
    linalg::legendre(2 * t - 1, polynomials);
    const double miss = value - linalg::dot(std::span(series).first(degree + 1), polynomials);
    sum += weight * miss * miss;
  }
  return sum;
}

/// With a margin, the energy of a jump of 1 V in the triangles at a vertex on the axis.
double apex_energy(const Space& space, int vertex) {
  double angle = 0;
  double weight = 0;
  for (const mesh::Wedge wedge : space.mesh().fan(vertex).wedges) {
    const auto [first, second] = mesh::wedge_rays(space.mesh(), wedge);
    const double reach =
        space.mesh().map(wedge.triangle).scale() * std::max(norm(first), norm(second));
    angle += angle_between(first, second);
    weight = std::max(
        weight, 2 * pi * reach *
                    space.device().coefficients[space.mesh()[wedge.triangle].region].largest());
  }
  return 4 * weight / angle;
}

class Assembler {
 public:
  Assembler(const System& system, int part)
      : space_(system.stiffness().space()),
        conditions_(space_.model().conditions),
        crew_(system.stiffness().crew()),
        part_(part),
        sources_{Vector(space_.size()), Vector(space_.skeleton_size()),
                 Vector(space_.mesh().size())} {
    if (!system.exterior()) return;
    system.exterior()->add_applied_field(space_.model().level, sources_.load);
    const model::Medium medium = space_.device().medium(0);
    const double share = part_of({medium.k.xx, medium.lag.xx}) / space_.device().coefficients[0].xx;
    for (double& entry : sources_.load) entry *= share;
  }

  Sources run() && {
    for (std::size_t i = 0; i < conditions_.points.size(); ++i) {
      if (!conditions_.points[i].pin)
        add_point(part_of(conditions_.points[i].value), space_.points()[i]);
    }
    space_.sweep(crew_, [&](std::span<const int> triangles) {
      for (const int t : triangles) add_volume(t);
    });
    for (int c = 0; c < std::ssize(conditions_.list); ++c) {
      const int unknown = space_.unknown_of(c);
      if (unknown >= 0)
        sources_.load[unknown] +=
            part_of(conditions_.list[c].phase) * conditions_.list[c].value.constant();
    }
    fix_vertices();
    for (const mesh::Wedge side : space_.face_sides()) {
      const int face = space_.face_of(side);
      if (conditions_.is(face, Kind::flux)) add_flux(side);
      if (conditions_.fixed_on(face)) fix_side(side);
    }
    return std::move(sources_);
  }

 private:
  [[nodiscard]] double part_of(model::Complex value) const {
    return part_ == 0 ? value.real() : value.imag();
  }
  /// What a face's value counts for in this part.
  [[nodiscard]] double weight_of(int face) const { return part_of(conditions_.on(face)->phase); }

  /// Its field has no finite energy, so its element's error never falls.
  void add_point(double amount, const mesh::Location& location) {
    const Element element(space_, location.triangle);
    element.scatter({amount, {}}, element.point(location.reference), sources_.load);
    const model::Device& device = space_.device();
    sources_.missed[location.triangle] +=
        amount * amount /
        (device.coefficients[space_.mesh()[location.triangle].region].mean() *
         device.weight(element.point(mesh::reference_center).image.position));
  }

  void add_volume(int t) {
    const model::Region& region = space_.device().regions[space_.mesh()[t].region];
    if (region.source != 0) Element(space_, t).add_source(region.source, sources_.load);
    if (region.rest != Vec2{} && !region.curve)
      add_magnet(Element(space_, t), space_.device().medium(space_.mesh()[t].region));
  }

  void add_magnet(const Element& element, const model::Medium& medium) {
    const Element own = element.map().affine() ? element : element.finer();
    const std::vector<Point> points = own.area_points();
    std::vector<Weights> weights;
    weights.reserve(points.size());
    for (const Point& at : points)
      weights.push_back({0, at.measure * own.scale() * (medium.k * medium.rest)});
    own.scatter(weights, points, sources_.load);
  }

  /// What the sum of the functions must be at a point of a face.
  [[nodiscard]] double given_at(int face, Vec2 p) const {
    const model::BoundaryValue& value = conditions_.on(face)->value;
    const geometry::Curve& curve = space_.device().curve(face);
    if (!space_.device().swirls()) return value.on(curve, p);
    const auto ratio = [&](Vec2 at) { return value.on(curve, at) / at.x; };
    if (p.x > 0) return ratio(p);
    if (!value.varies()) return 0;
    const auto near = [&](double step) {
      return ratio(
          curve.at(distance(p, curve.start()) < distance(p, curve.end()) ? step : 1 - step));
    };
    return 3 * near(1e-5) - 3 * near(2e-5) + near(3e-5);
  }

  /// Where two potentials meet, their mean.
  void fix_vertices() {
    std::vector<int> counts(space_.skeleton_size());
    for (const mesh::Wedge side : space_.face_sides()) {
      const int face = space_.face_of(side);
      if (!conditions_.fixed_on(face)) continue;
      for (const int k : {side.corner, mesh::next(side.corner)}) {
        const Vec2 p = space_.mesh().position(space_.mesh()[side.triangle].vertices[k]);
        const auto [unknown, sign] = space_.ties().master(space_.blocks(side.triangle)[k]);
        const double value = sign * weight_of(face) * given_at(face, p);
        sources_.given[unknown] += (value - sources_.given[unknown]) / ++counts[unknown];
      }
    }
    space_.ties().spread(sources_.given);
  }

  /// Matches the potential's moments as far as the side's order allows, so that what is missed
  /// hardly acts at a distance.
  void fix_side(mesh::Wedge side) {
    const model::BoundaryValue& value = conditions_.on(space_.face_of(side))->value;
    const std::array<int, 6>& blocks = space_.blocks(side.triangle);
    const double first = sources_.given[blocks[side.corner]];
    const double last = sources_.given[blocks[mesh::next(side.corner)]];
    const bool even = !value.varies() && (value.constant() == 0 || !space_.device().swirls());
    const double weight = weight_of(space_.face_of(side));
    if (even && first == weight * value.constant() && last == first) return;

    const Element element(space_, side.triangle);
    const auto lever = [&](double t) {
      return element.swirls() ? element.lever(element.side_point(side.corner, t)) : 1;
    };
    Samples samples = sample_condition(space_, side);
    for (auto& sample : samples)
      sample.value = weight * sample.value / lever(sample.t) - std::lerp(first, last, sample.t);
    const Series series = legendre_series(samples);
    const int order = element.side_order(side.corner);
    // The function of degree n is (P_n - P_(n-2)) / (2n - 1).
    Series matched{};
    for (int n = 2; n <= order; ++n) {
      const double amount = matched[n - 2] - series[n - 2];
      matched[n - 2] -= amount;
      matched[n] += amount;
      const int i = element.on_side(side.corner, n);
      sources_.given[element.unknown(i)] = element.sign(i) * (2 * n - 1) * amount;
    }
    sources_.missed[side.triangle] += std::pow(std::max(lever(0), lever(1)), 2) *
                                      wave_energy(space_, side) *
                                      mean_square_miss(samples, matched, order);
  }

  void add_flux(mesh::Wedge side) {
    const Element element(space_, side.triangle);
    const int face = space_.face_of(side);
    const double factor = weight_of(face) * conditions_.share(face) * element.scale();
    const Samples samples = sample_condition(space_, side);
    for (const auto& [t, weight, value] : samples) {
      const Point point = element.side_point(side.corner, t, weight);
      element.scatter({factor * point.measure * value, {}}, point, sources_.load);
    }
    const double area = factor * element.side_point(side.corner, 0.5).measure;
    const double miss = mean_square_beyond(samples, element.side_order(side.corner));
    sources_.missed[side.triangle] += 4 * area * area * miss / wave_energy(space_, side);
  }

  const Space& space_;
  const model::Conditions& conditions_;
  const Crew& crew_;
  int part_;
  Sources sources_;
};

}  // namespace

Samples sample_condition(const Space& space, mesh::Wedge side) {
  const int face = space.face_of(side);
  const mesh::TriangleMap map = space.mesh().map(side.triangle);
  return space.model().conditions.on(face)->value.sample(space.device().curve(face), [&](double t) {
    return map(mesh::on_reference_side(side.corner, t)).position;
  });
}

double mean_square_beyond(const Samples& samples, int degree) {
  return mean_square_miss(samples, legendre_series(samples), degree);
}

double wave_energy(const Space& space, mesh::Wedge side) {
  const Element element(space, side.triangle);
  const Point middle = element.side_point(side.corner, 0.5);
  const double length = norm(middle.image.along(mesh::reference_side(side.corner)));
  const double order = element.side_order(side.corner) + 1;
  const model::Tensor& k = space.device().coefficients[space.mesh()[side.triangle].region];
  return 4 * order * k.mean() * middle.measure / length;
}

Sources problem_sources(const System& system, int part) { return Assembler(system, part).run(); }

void add_coils(const Space& space, const Vector& currents, Solids solids, Vector& load) {
  const model::Device& device = space.device();
  Vector densities(device.regions.size());
  for (std::size_t r = 0; r < densities.size(); ++r) {
    const model::Region& region = device.regions[r];
    for (const model::Winding& winding : region.windings) {
      if (region.solid >= 0 && solids == Solids::by_drive) {
        load[region.solid] += currents[winding.coil] * winding.turns * device.circuit();
      } else {
        densities[r] += currents[winding.coil] * winding.density;
      }
    }
  }
  for (int t = 0; t < space.mesh().size(); ++t) {
    const double density = densities[space.mesh()[t].region];
    if (density != 0) Element(space, t).add_source(density, load);
  }
}

Vector coil_load(const Space& space, int coil, Solids solids) {
  Vector currents(space.device().coils.size());
  currents[coil] = 1;
  Vector load(space.size());
  add_coils(space, currents, solids, load);
  return load;
}

Sources unit_potential(const Space& space, int condition) {
  Sources sources{Vector(space.size()), Vector(space.skeleton_size()), {}};
  for (const mesh::Wedge side : space.face_sides()) {
    if (space.model().conditions.of_face[space.face_of(side)] != condition) continue;
    const std::array<int, 6>& blocks = space.blocks(side.triangle);
    sources.given[blocks[side.corner]] = sources.given[blocks[mesh::next(side.corner)]] = 1;
  }
  space.ties().share(sources.given);
  // At the tip of a cone it may touch another conductor, whose first side then is not at 0 V.
  for (const mesh::Wedge side : space.face_sides()) {
    const int other = space.model().conditions.conductor_on(space.face_of(side));
    if (other < 0 || other == condition) continue;
    for (const int k : {side.corner, mesh::next(side.corner)}) {
      if (sources.given[space.blocks(side.triangle)[k]] == 0) continue;
      sources.missed.resize(space.mesh().size());
      sources.missed[side.triangle] += apex_energy(space, space.mesh()[side.triangle].vertices[k]);
    }
  }
  return sources;
}

}  // namespace denkai::fem
