#include "core/bem3d/chart.h"

#include "core/constants.h"

namespace denkai::bem3d {

using geometry::Form;
using geometry::Mat3;

std::vector<Chart> Chart::all_of(const geometry::Solid& solid) {
  const Form& form = solid.form();
  std::vector<Chart> charts;
  if (form.polyhedron) return charts;
  if (form.sweep == Form::Sweep::flat) {
    for (const geometry::Stroke& stroke : form.outline.strokes) {
      charts.push_back({stroke.curve, solid.placement(), false, form.bottom,
                        form.bottom + solid.bounds().diagonal()});
    }
  }
  for (const geometry::Patch& patch : form.patches) {
    for (const geometry::Curve& curve : patch.chain) {
      charts.push_back(
          {curve, solid.placement(), form.sweep == Form::Sweep::revolved, form.bottom, form.top});
    }
  }
  return charts;
}

Chart Chart::square(Vec3 origin, Vec3 along, Vec3 normal) {
  const Vec3 x = unit(along - dot(along, normal) * normal);
  const Mat3 turn = Mat3{x, normal, cross(x, normal)}.transposed();
  return {{{0, 0}, {norm(along), 0}}, {turn, origin}, false, 0, norm(along)};
}

Chart Chart::polar(Vec3 center, Vec3 radius, Vec3 normal) {
  const Vec3 x = unit(radius - dot(radius, normal) * normal);
  const Mat3 turn = Mat3{x, cross(normal, x), normal}.transposed();
  return {{{0, 0}, {norm(radius), 0}}, {turn, center}, true, 0, 0};
}

Vec3 Chart::at(Vec2 place) const {
  const Vec2 p = curve_.at(place.x);
  return placement_(revolved_ ? lifted(p.x * geometry::direction(2 * pi * place.y), p.y)
                              : lifted(p, std::lerp(bottom_, top_, place.y)));
}

Vec2 Chart::place_of(Vec3 p) const {
  const Vec3 local = placement_.undo(p);
  const Vec2 flat = revolved_ ? Vec2{norm(local.xy()), local.z} : local.xy();
  const Vec2 chord = curve_.end() - curve_.start();
  return {
      curve_.straight() ? dot(flat - curve_.start(), chord) / dot(chord, chord)
                        : curve_.nearest(flat),
      revolved_ ? std::atan2(local.y, local.x) / (2 * pi) : (local.z - bottom_) / (top_ - bottom_)};
}

double Chart::turn(int axis) const {
  if (axis == 0) return curve_.straight() ? 0 : std::abs(curve_.sweep());
  return revolved_ ? 2 * pi : 0;
}

std::vector<double> Chart::poles() const {
  std::vector<double> found;
  for (const double t : {0.0, 1.0}) {
    if (revolved_ && curve_.at(t).x < 1e-9 * curve_.length()) found.push_back(t);
  }
  return found;
}

std::optional<Chart::Line> Chart::line_through(const std::array<Vec3, 2>& ends, Vec3 middle,
                                               double tolerance) const {
  const double length = distance(ends[0], ends[1]);
  const double allowed = std::min(tolerance, 1e-3 * length);
  const Vec2 between = place_of(middle);
  std::array places{place_of(ends[0]), place_of(ends[1])};
  for (int end = 0; end < 2; ++end) {
    // A pole has no angle of its own.
    if (revolved_ && norm(placement_.undo(ends[end]).xy()) <= allowed) {
      places[end].y = places[1 - end].y;
    }
  }
  for (int fixed = 0; fixed < 2; ++fixed) {
    Line line{fixed, places[0], places[0]};
    const int moving = 1 - fixed;
    coordinate(line.to, moving) +=
        difference(moving, coordinate(between, moving), coordinate(places[0], moving)) +
        difference(moving, coordinate(places[1], moving), coordinate(between, moving));
    Vec2 halfway = line.from;
    coordinate(halfway, moving) = coordinate(between, moving);
    if (distance(at(line.from), ends[0]) <= allowed && distance(at(line.to), ends[1]) <= allowed &&
        distance(at(halfway), middle) <= allowed) {
      return line;
    }
  }
  return std::nullopt;
}

}  // namespace denkai::bem3d
