#include "core/fem/integrals.h"

#include <algorithm>
#include <map>

#include "core/fem/sources.h"
#include "core/linalg/legendre.h"

namespace denkai::fem {
namespace {

using mesh::next;
using mesh::previous;
using Kind = model::Condition::Kind;
using Term = Functional::Term;

/// For each triangle near the chosen faces: 1 at the vertices that it reaches from the faces' own
/// side without crossing them, or an antiperiodic tie.
std::map<int, Ramp> ramps_beside(const Space& space, const std::vector<bool>& faces) {
  const mesh::Mesh& mesh = space.mesh();
  const model::Conditions& conditions = space.model().conditions;
  const auto barrier = [&](int face) {
    return face >= 0 &&
           (faces[face] || faces[conditions.across(face)] || conditions.sign_across(face) < 0);
  };
  std::map<int, Ramp> ramps;
  for (const mesh::Wedge side : space.face_sides()) {
    if (!faces[space.face_of(side)]) continue;
    for (const bool at_start : {true, false}) {
      int t = side.triangle;
      for (int corner = at_start ? side.corner : next(side.corner);;) {
        ramps[t].corners[corner] = 1;
        const int exit = at_start ? previous(corner) : corner;
        if (barrier(mesh[t].faces[exit]) || mesh[t].neighbours[exit] < 0) break;
        corner = at_start ? mesh.twin_side(t, exit) : next(mesh.twin_side(t, exit));
        t = mesh[t].neighbours[exit];
      }
    }
  }
  return ramps;
}

/// The weights on a gradient that give the real part of `factor` times its flux along a vector.
Pair weights_for(const model::Medium& medium, Vec2 along, Complex factor) {
  const Pair plain{{factor.real() * along, -factor.imag() * along}};
  return medium.k * plain - medium.lagging(plain);
}

/// Adds the integral of what a flux condition brings in by a side, times a ramp.
void add_stated(mesh::Wedge side, const Ramp& ramp, Complex factor, Functional& functional) {
  const Space& space = functional.space();
  const model::Conditions& conditions = space.model().conditions;
  if (!conditions.is(space.face_of(side), Kind::flux)) return;
  const int face = space.face_of(side);
  const Piece piece(Element(space, side.triangle), functional.state());
  const Element& element = piece.element();
  factor *= element.scale();
  const double on_value = (factor * conditions.on(face)->phase).real() * conditions.share(face);
  for (const auto& [t, weight, value] : sample_condition(space, side)) {
    const Point point = element.side_point(side.corner, t, weight);
    functional.add_constant(on_value * value * ramp.at(point.reference) * point.measure);
  }
  if (conditions.uptake_on(face) == 0.0) return;
  for (const auto [t, weight] : linalg::gauss(element.degree() + 6)) {
    const Point point = element.side_point(side.corner, t, weight);
    functional.add_value(
        piece, point,
        -factor * conditions.uptake_on(face) * ramp.at(point.reference) * point.measure);
  }
}

/// Takes out what enters by a side that is not one of the chosen faces.
void subtract_inflow(mesh::Wedge side, const Ramp& ramp, const std::vector<bool>& faces,
                     const System& system, Complex factor, Functional& functional) {
  const Space& space = functional.space();
  const model::Conditions& conditions = space.model().conditions;
  const int face = space.face_of(side);
  const bool behind_chosen =
      faces[conditions.across(face)] && space.mesh()[side.triangle].neighbours[side.corner] >= 0;
  if (behind_chosen || conditions.sign_across(face) < 0 || conditions.conductor_on(face) >= 0 ||
      space.device().is_open(face)) {
    const model::Medium medium = space.device().medium(space.mesh()[side.triangle].region);
    functional.add_side(side, [&](const Point& point, const Values& u) {
      const Pair slope = weights_for(medium, -ramp.at(point.reference) * point.normal, factor);
      return Term{dot(slope, u.gradient), {slope}};
    });
  } else if (const auto& robin = system.robin(); robin && conditions.curve_on(face) != nullptr) {
    functional.add_film(*robin, side,
                        {-ramp.corners[side.corner], -ramp.corners[next(side.corner)]});
  } else {
    add_stated(side, ramp, -factor, functional);
  }
}

/// In laminations and wires, and by hysteresis.
void add_lag_loss(const model::Energy& loss, Functional& functional) {
  const Space& space = functional.space();
  const model::Device& device = space.device();
  for (int t = 0; t < space.mesh().size(); ++t) {
    const int region = space.mesh()[t].region;
    if (!loss.regions[region] || !device.lags(region)) continue;
    const model::Tensor k = device.omega / 2 * device.regions[region].material.lag;
    const auto integrand = [&](const Point&, const Values& u) {
      return Term{dot(u.gradient, k * u.gradient), {2 * (k * u.gradient)}};
    };
    functional.add_area(t, integrand, k.largest() / device.coefficients[region].smallest());
  }
}

}  // namespace

void add_flux(const model::Flux& flux, const System& system, Complex factor,
              Functional& functional) {
  const Space& space = functional.space();
  if (flux.stated) {
    for (const mesh::Wedge side : space.face_sides()) {
      if (flux.faces[space.face_of(side)]) add_stated(side, {{1, 1, 1}}, factor, functional);
    }
    return;
  }
  const std::map<int, Ramp> ramps = ramps_beside(space, flux.faces);
  for (std::size_t i = 0; i < space.points().size(); ++i) {
    const model::PointCondition& point = space.model().conditions.points[i];
    const auto [t, reference] = space.points()[i];
    if (point.pin || !ramps.contains(t)) continue;
    functional.add_constant(-(factor * point.value).real() * ramps.at(t).at(reference));
  }
  for (const auto& [t, ramp] : ramps) {
    const mesh::Triangle& triangle = space.mesh()[t];
    const model::Medium medium = space.device().medium(triangle.region);
    const double scale = space.mesh().map(t).scale();
    const double source = space.device().regions[triangle.region].source * scale * scale;
    functional.add_area(t, [&, &weight = ramp](const Point& point, const Values& u) {
      const Pair slope = weights_for(medium, point.image.gradient(weight.slopes()), factor);
      return Term{dot(slope, u.gradient) - source * weight.at(point.reference), {slope}};
    });
    for (int side = 0; side < 3; ++side) {
      const int face = triangle.faces[side];
      if (face >= 0 && !flux.faces[face] && ramp.corners[side] + ramp.corners[next(side)] > 0) {
        subtract_inflow({t, side}, ramp, flux.faces, system, factor, functional);
      }
    }
  }
}

void add_energy(const model::Energy& energy, const System& system, Functional& functional) {
  const model::Device& device = functional.space().device();
  const auto medium_of = [&](int region) {
    const model::Material& material = device.regions[region].material;
    if (!device.conduction || energy.loss) return device.medium(region);
    return model::Medium{device.harmonic() ? 1 / device.omega * material.lag
                                           : material.permittivity};
  };
  // A phasor's square is twice its mean over time.
  const double factor = (energy.loss ? 2.0 : 1.0) / device.parts();
  const mesh::Mesh& mesh = functional.space().mesh();
  // Where the energy is the stiffness's own, the element matrices give it.
  Vector own(device.regions.size());
  if (!device.harmonic() && !device.swirls() && !functional.space().model().conditions.mixed()) {
    for (int region = 0; region < std::ssize(own); ++region) {
      if (energy.regions[region] && medium_of(region) == model::Medium{device.coefficients[region]})
        own[region] = factor / 2;
    }
    functional.add_squares(system.stiffness(), own);
  }
  for (int t = 0; t < mesh.size(); ++t) {
    const int region = mesh[t].region;
    if (!energy.regions[region] || own[region] > 0) continue;
    const model::Medium medium = medium_of(region);
    const model::Tensor& k = device.coefficients[region];
    if (medium.k == model::Tensor{}) continue;
    const bool alike = medium.k.isotropizer() == k.isotropizer();
    const double scale = mesh.map(t).scale();
    const auto integrand = [&](const Point&, const Values& u) {
      return Term{factor * medium.energy(u.gradient, scale),
                  {factor * medium.respond(u.gradient, scale).flux}};
    };
    functional.add_area(t, integrand,
                        factor / 2 * medium.k.largest() / (alike ? k.largest() : k.smallest()));
  }
  if (system.exterior() && energy.regions[0]) {
    functional.add_exterior(*system.exterior(),
                            factor / 2 * medium_of(0).k.mean() / device.coefficients[0].mean());
  }
}

double eddy_share(const Space& space, int t) {
  const int region = space.mesh()[t].region;
  const mesh::TriangleMap map = space.mesh().map(t);
  const double size = std::max(map.side_length(0), map.side_length(1));
  return std::min(1.0, space.device().regions[region].mass * size * size /
                           space.device().coefficients[region].smallest());
}

void add_ohmic_loss(const model::Energy& loss, Functional& functional) {
  add_lag_loss(loss, functional);
  const Space& space = functional.space();
  const model::Device& device = space.device();
  const double mean = 1.0 / device.parts();
  for (int t = 0; t < space.mesh().size(); ++t) {
    const model::Region& region = device.regions[space.mesh()[t].region];
    if (!loss.regions[space.mesh()[t].region] || region.mass == 0) continue;
    const double factor =
        mean * std::pow(space.mesh().map(t).scale(), 2) / region.material.conductivity.xx;
    const auto integrand = [&](const Point&, const Values& u) {
      return Term{factor * std::norm(u.source), {{}, 2 * factor * u.source}};
    };
    functional.add_area(t, integrand, mean * device.omega * eddy_share(space, t));
  }
  for (std::size_t r = 0; r < device.regions.size(); ++r) {
    if (!loss.regions[r] || device.regions[r].mass > 0) continue;
    for (const model::Winding& winding : device.regions[r].windings) {
      const Complex current = functional.state().currents[winding.coil];
      functional.add_current(winding.coil, 2 * mean * winding.resistance * std::conj(current));
      functional.add_constant(-mean * winding.resistance * std::norm(current));
    }
  }
}

}  // namespace denkai::fem
