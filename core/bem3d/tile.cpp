#include "core/bem3d/tile.h"

#include <algorithm>

#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

Vec3 plain(const Triple<double>& v) { return {v.x, v.y, v.z}; }

/// Gauss and Newton's step toward a point, with each coordinate held that would leave its bounds.
Vec2 step_from(const Spot& spot, Vec3 p, Vec2 uv, Vec2 low, Vec2 high) {
  const auto& [a, b] = spot.tangents;
  const Vec2 pull{dot(p - spot.point, a), dot(p - spot.point, b)};
  const double tiny = 1e-30 * (dot(a, a) + dot(b, b));
  const Vec2 alone{pull.x / (dot(a, a) + tiny), pull.y / (dot(b, b) + tiny)};
  const double determinant = dot(spot.vector_area(), spot.vector_area());
  const Vec2 both =
      determinant > 1e-14 * dot(a, a) * dot(b, b)
          ? Vec2{dot(b, b) * pull.x - dot(a, b) * pull.y, dot(a, a) * pull.y - dot(a, b) * pull.x} /
                determinant
          : alone;
  const auto blocked = [&](Vec2 step, int axis) {
    return coordinate(step, axis) < 0 ? coordinate(uv, axis) <= coordinate(low, axis)
                                      : coordinate(uv, axis) >= coordinate(high, axis);
  };
  if (!blocked(both, 0) && !blocked(both, 1)) return both;
  return blocked(alone, 0) || (blocked(both, 0) && !blocked(alone, 1)) ? Vec2{0, alone.y}
                                                                       : Vec2{alone.x, 0};
}

}  // namespace

Spot Tile::at(Vec2 uv) const {
  const Frame<double> frame = Threads<double>(*this, uv.y).at(uv.x);
  return {plain(frame.point), {plain(frame.tangents[0]), plain(frame.tangents[1])}};
}

Vec3 Tile::normal(Vec2 uv) const {
  for (int axis = 0; axis < 2; ++axis) {
    constexpr double clear = 1e-5;
    coordinate(uv, axis) =
        std::clamp(coordinate(uv, axis), gradings[axis].end(0).collapsed ? clear : 0,
                   gradings[axis].end(1).collapsed ? 1 - clear : 1);
  }
  return unit(at(uv).vector_area());
}

Vec2 Tile::foot_of(Vec3 p, Vec2 low, Vec2 high) const {
  Vec2 uv;
  Spot spot{{geometry::Box::far, 0, 0}};
  double gap = geometry::Box::far;
  const auto attempt = [&](Vec2 other) {
    other = {std::clamp(other.x, low.x, high.x), std::clamp(other.y, low.y, high.y)};
    const Spot there = at(other);
    if (!(distance(there.point, p) < gap)) return false;
    uv = other;
    spot = there;
    gap = distance(there.point, p);
    return true;
  };
  for (const double a : {0.5, 0.1, 0.9}) {
    for (const double b : {0.5, 0.1, 0.9}) {
      attempt({std::lerp(low.x, high.x, a), std::lerp(low.y, high.y, b)});
    }
  }
  for (int iteration = 0; iteration < 30; ++iteration) {
    const double before = gap;
    Vec2 step = step_from(spot, p, uv, low, high);
    // It does not land on a bound at once, where a collapsed side would hold it.
    for (int axis = 0; axis < 2 && iteration < 3; ++axis) {
      const double room = coordinate((coordinate(step, axis) < 0 ? low : high) - uv, axis);
      if (std::abs(coordinate(step, axis)) > std::abs(room)) coordinate(step, axis) = 0.99 * room;
    }
    for (int halvings = 0; halvings < 5 && !attempt(uv + step); ++halvings) step = step / 2;
    if (iteration >= 3 && gap > (1 - 1e-10) * before) break;
  }
  return uv;
}

double Tile::area() const {
  double sum = 0;
  for (const auto [u, u_weight] : linalg::gauss(terms[0] + 3)) {
    for (const auto [v, v_weight] : linalg::gauss(terms[1] + 3)) {
      sum += u_weight * v_weight * norm(at({u, v}).vector_area());
    }
  }
  return sum;
}

}  // namespace denkai::bem3d
