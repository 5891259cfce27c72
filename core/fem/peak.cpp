#include "core/fem/peak.h"

#include <algorithm>

#include "core/method/summit.h"

namespace denkai::fem {
namespace {

mesh::Location location_of(const Crest& crest) {
  return {crest.side.triangle, mesh::on_reference_side(crest.side.corner, crest.t)};
}

}  // namespace

/// `closely` finds it to full precision; else to a few percent of the heights' variation.
Crest Terrain::crest_on(mesh::Wedge side, bool closely) const {
  const Heights height = heights(side);
  const int count = 2 * Element(*space_, side.triangle).degree() + 2;
  const auto node = [&](int i) { return (1 - std::cos(pi * std::clamp(i, 0, count) / count)) / 2; };
  Vector samples(count + 1);
  for (int i = 0; i <= count; ++i) samples[i] = height(node(i));
  const int best = static_cast<int>(std::ranges::max_element(samples) - samples.begin());
  const double t = closely ? method::summit(node(best - 1), node(best + 1), height) : node(best);
  return height(t) > samples[best] ? Crest{side, t, height(t)}
                                   : Crest{side, node(best), samples[best]};
}

/// That of the field anywhere in the element, from its energy.
double Terrain::uncertainty(const Crest& crest) const {
  const int t = crest.side.triangle;
  const mesh::TriangleMap map = space_->mesh().map(t);
  const mesh::TriangleMap::Image image = map(mesh::reference_center);
  const double volume = image.determinant() / 2 * space_->device().weight(image.position);
  const double k = space_->device().coefficients[space_->mesh()[t].region].smallest();
  const double order = space_->mesh()[t].order + 1;
  return order * order * std::sqrt(error(t) / (k * volume)) / map.scale();
}

std::vector<Crest> Terrain::find_crests(const std::vector<bool>& faces) const {
  std::vector<Crest> crests;
  for (const mesh::Wedge side : space_->face_sides()) {
    if (faces[space_->face_of(side)]) crests.push_back(crest_on(side, false));
  }
  const auto [lowest, highest] = std::ranges::minmax(crests, {}, &Crest::height);
  const double near = highest.height - 0.2 * std::max(highest.height, -lowest.height);
  for (Crest& crest : crests) {
    if (crest.height > near) crest = crest_on(crest.side, true);
  }
  std::ranges::stable_sort(crests, std::greater{}, &Crest::height);

  for (Crest& crest : crests) {
    const double reach = uncertainty(crest);
    const double deficit = crests.front().height - crest.height;
    crest.threat = reach > deficit ? 1 - deficit / reach : 0;
  }
  crests.front().threat = 1;
  std::erase_if(crests, [](const Crest& crest) { return crest.threat == 0; });
  return crests;
}

Pair FieldStrength::field(const Piece& piece, const mesh::Location& location) const {
  const Pair gradient = piece.gradient(location.reference);
  if (!space().device().magnetic) return gradient;
  return space().device().medium(space().mesh()[location.triangle].region).flux(gradient);
}

Terrain::Heights FieldStrength::heights(mesh::Wedge side) const {
  return [this, side, piece = Piece(Element(space(), side.triangle), state())](double t) {
    return norm(field(piece, location_of({side, t})));
  };
}

double FieldStrength::uncertainty(const Crest& crest) const {
  if (!space().device().magnetic) return Terrain::uncertainty(crest);
  const model::Medium medium = space().device().medium(space().mesh()[crest.side.triangle].region);
  return Terrain::uncertainty(crest) *
         (medium.curve != nullptr ? std::sqrt(medium.k.xx / mu0) : medium.k.largest());
}

void FieldStrength::add(const Crest& crest, double weight, Functional& functional) const {
  const mesh::Location location = location_of(crest);
  const Pair here = field(Piece(Element(space(), location.triangle), state()), location);
  const Pair along = norm(here) > 0 ? 1 / norm(here) * here : Pair{{Vec2{1, 0}}};
  functional.add_gradient(location, weight * along, space().device().magnetic);
}

bool CurrentDensity::polarised(mesh::Wedge side) const {
  return space().model().conditions.curve_on(space().face_of(side)) != nullptr;
}

const model::Tensor& CurrentDensity::conductivity(mesh::Wedge side) const {
  return space().device().coefficients[space().mesh()[side.triangle].region];
}

Terrain::Heights CurrentDensity::heights(mesh::Wedge side) const {
  if (polarised(side)) {
    return [this, film = Film(space(), side)](double t) {
      return sign_ * film.curve().tangent(film.drop(film.node(t), u())).current;
    };
  }
  const Element element(space(), side.triangle);
  return [=, this, here = element.restrict(u())](double t) {
    const Point point = element.side_point(side.corner, t);
    return sign_ * dot(conductivity(side) * point.normal, element.gradient(here, point.reference));
  };
}

double CurrentDensity::drop_error(mesh::Wedge side) const {
  const Vec2 center = space().mesh().map(side.triangle)(mesh::reference_center).position;
  return 4 * std::sqrt(error(side.triangle) /
                       (conductivity(side).smallest() * space().device().weight(center)));
}

double CurrentDensity::steepness(const Crest& crest) const {
  // Farther than this, an exponential's secant says nothing.
  constexpr double farthest = 0.05;
  const Film film(space(), crest.side);
  const auto here = film.curve().tangent(film.drop(film.node(crest.t), u()));
  const double reach = std::min(drop_error(crest.side), farthest);
  if (reach <= 1e-12 * std::abs(here.drop)) return here.slope;
  double slope = std::abs(here.slope);
  for (const double step : {-reach, reach}) {
    slope = std::max(
        slope, std::abs(film.curve().tangent(here.drop + step).current - here.current) / reach);
  }
  return std::copysign(slope, here.slope);
}

double CurrentDensity::uncertainty(const Crest& crest) const {
  return polarised(crest.side) ? std::abs(steepness(crest)) * drop_error(crest.side)
                               : conductivity(crest.side).largest() * Terrain::uncertainty(crest);
}

void CurrentDensity::add(const Crest& crest, double weight, Functional& functional) const {
  if (polarised(crest.side)) {
    functional.add_density(Film(space(), crest.side), crest.t, steepness(crest), weight);
    return;
  }
  const Point point = Element(space(), crest.side.triangle).side_point(crest.side.corner, crest.t);
  functional.add_gradient(location_of(crest), {{weight * point.normal}}, true);
}

}  // namespace denkai::fem
