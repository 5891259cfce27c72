#include "client/read/dxf/arcs.h"

#include <cmath>

#include "core/constants.h"

namespace denkai::client::dxf {

Curve arc_or_line(Vec2 start, Vec2 end, double sweep, Vec2 stretch) {
  const bool bent = std::abs(sweep) >= least_sweep && distance(start, end) > 0;
  return bent ? Curve::arc(start, end, sweep, stretch) : Curve(start, end);
}

Vec2 stretch_of(const Curve& curve) {
  if (curve.straight() || curve.conic().circular()) return {1, 0};
  return curve.conic().a / norm(curve.conic().b);
}

Curve with_ends(const Curve& curve, Vec2 start, Vec2 end) {
  const double sweep = curve.between(start, end).sweep();
  const bool plausible = std::abs(sweep - curve.sweep()) < pi / 4;
  return arc_or_line(start, end, plausible ? sweep : curve.sweep(), stretch_of(curve));
}

Curve elliptic_arc(Vec2 center, Vec2 a, Vec2 b, double angle, double sweep) {
  if (cross(a, b) < 0) return elliptic_arc(center, a, -b, -angle, -sweep);
  if (distance(b, left_of(a)) <= 1e-9 * norm(a)) return {{center, a, left_of(a)}, angle, sweep};
  const geometry::Conic skew{center, a, b};
  const double to_major = std::atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
  const Vec2 major = skew.radial(to_major);
  const Vec2 minor = cross(a, b) / dot(major, major) * left_of(major);
  return {{center, major, minor}, angle - to_major, sweep};
}

std::array<Curve, 2> biarc(Vec2 start, Vec2 leaving, Vec2 end, Vec2 arriving, Vec2 stretch) {
  using geometry::Tensor;
  const Tensor to_round = Tensor::principal(1 / norm(stretch), 1, unit(stretch));
  const Tensor to_stretched = Tensor::principal(norm(stretch), 1, unit(stretch));
  const Vec2 chord = to_round * (end - start);
  const double first = angle_between(chord, to_round * leaving);
  const double last = angle_between(chord, to_round * arriving);
  // Of all biarcs, the one whose two chords are equal.
  const double middle = -(first + last) / 2;
  const Vec2 rise = std::tan((first - last) / 4) / 2 * left_of(chord);
  const Vec2 joint = lerp(start, end, 0.5) + to_stretched * rise;
  return {arc_or_line(start, joint, middle - first, stretch),
          arc_or_line(joint, end, last - middle, stretch)};
}

}  // namespace denkai::client::dxf
