#include "core/geometry/triangles.h"

namespace denkai::geometry {
namespace {

using Corners = std::array<Vec3, 3>;
using Place = Triangle::Place;

double share_along(Vec3 from, Vec3 to, Vec3 p) {
  const Vec3 along = to - from;
  return along == Vec3{} ? 0 : std::clamp(dot(p - from, along) / dot(along, along), 0.0, 1.0);
}

Vec3 blend(const Corners& corners, const Place& place) {
  return corners[0] + place[1] * (corners[1] - corners[0]) + place[2] * (corners[2] - corners[0]);
}

/// Of the point's shadow on their plane.
Place place_among(const Corners& corners, Vec3 p) {
  const Vec3 u = corners[1] - corners[0];
  const Vec3 v = corners[2] - corners[0];
  const Vec3 normal = cross(u, v);
  const double second = dot(cross(p - corners[0], v), normal) / dot(normal, normal);
  const double third = dot(cross(u, p - corners[0]), normal) / dot(normal, normal);
  return {1 - second - third, second, third};
}

Place nearest_among(const Corners& corners, Vec3 p) {
  Place best = place_among(corners, p);
  if (std::ranges::min(best) >= 0) return best;
  double least = Box::far;
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    const double t = share_along(corners[k], corners[next], p);
    const Vec3 offset = p - lerp(corners[k], corners[next], t);
    if (dot(offset, offset) >= least) continue;
    least = dot(offset, offset);
    best = {};
    best[k] = 1 - t;
    best[next] = t;
  }
  return best;
}

/// Where the corners would be, if it went on as it does at this place.
Corners tangent_corners(const Triangle& triangle, const Place& place) {
  Corners slopes = triangle.corners;
  for (int k = 0; k < 3; ++k) {
    slopes[k] += 4 * place[(k + 1) % 3] * triangle.bulges[k];
    slopes[(k + 1) % 3] += 4 * place[k] * triangle.bulges[k];
  }
  const Vec3 shift = triangle.at(place) - blend(slopes, place);
  for (Vec3& corner : slopes) corner += shift;
  return slopes;
}

double gap_between(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const Vec3 normal = cross(b - a, d - c);
  const double square = dot(normal, normal);
  const Vec3 p =
      lerp(a, b, square > 0 ? std::clamp(dot(cross(c - a, d - c), normal) / square, 0.0, 1.0) : 0);
  const Vec3 q = lerp(c, d, share_along(c, d, p));
  return distance(q, lerp(a, b, share_along(a, b, q)));
}

/// Whether some points all lie beyond the triangle's plane, or beyond one of its sides.
bool lie_clear(const Corners& corners, std::span<const Vec3> points, double margin) {
  const auto beyond = [&](Vec3 origin, Vec3 outward) {
    const double least = margin * norm(outward);
    return std::ranges::all_of(points, [&](Vec3 p) { return dot(p - origin, outward) > least; });
  };
  const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  if (beyond(corners[0], normal) || beyond(corners[0], -normal)) return true;
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int k) {
    return beyond(corners[k], cross(corners[(k + 1) % 3] - corners[k], normal));
  });
}

bool reaches(Vec3 from, Vec3 to, const Corners& corners, double margin) {
  if (lie_clear(corners, std::array{from, to}, margin)) return false;
  const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  const double before = dot(from - corners[0], normal);
  const double after = dot(to - corners[0], normal);
  const Vec3 crossing = before * after < 0 ? lerp(from, to, before / (before - after)) : from;
  for (const Vec3 p : {from, to, crossing}) {
    if (distance(p, blend(corners, nearest_among(corners, p))) <= margin) return true;
  }
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int k) {
    return gap_between(from, to, corners[k], corners[(k + 1) % 3]) <= margin;
  });
}

/// Of two triangles on the edge from a to b.
bool are_folded(Vec3 a, Vec3 b, Vec3 apex, Vec3 other_apex, double margin) {
  const Vec3 along = unit(b - a);
  const Vec3 u = cross(along, apex - a);
  const Vec3 v = cross(along, other_apex - a);
  return dot(u, v) > 0 && norm(cross(u, v)) <= margin * std::max(norm(u), norm(v));
}

}  // namespace

double angle_between(Vec3 a, Vec3 b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

Vec3 Parabola::nearest(Vec3 p) const {
  double t = share_along(from, to, p);
  for (int step = 0; step < 12 && bulge != Vec3{}; ++step) {
    const Vec3 along = velocity(t);
    const Vec3 offset = p - at(t);
    const double rate = std::max(dot(along, along) + 8 * dot(offset, bulge), dot(along, along) / 4);
    const double before = t;
    t = std::clamp(t + dot(offset, along) / rate, 0.0, 1.0);
    if (std::abs(t - before) < 1e-12) break;
  }
  return at(t);
}

Box3 Parabola::bounds() const {
  Box3 box{from, from};
  box.add(to);
  for (int axis = 0; axis < 3; ++axis) {
    if (bulge[axis] == 0) continue;
    box.add(at(std::clamp(0.5 + (to - from)[axis] / (8 * bulge[axis]), 0.0, 1.0)));
  }
  return box;
}

Vec3 Triangle::at(const Place& place) const {
  Vec3 p = blend(corners, place);
  for (int k = 0; k < 3; ++k) p += 4 * place[k] * place[(k + 1) % 3] * bulges[k];
  return p;
}

Vec3 Triangle::normal(const Place& place) const {
  return unit(straight() ? vector_area() : Triangle{tangent_corners(*this, place)}.vector_area());
}

/// Gauss and Newton's method, with steps that are halved if they lose.
Place Triangle::nearest(Vec3 p) const {
  Place place = nearest_among(corners, p);
  if (straight()) return place;
  double gap = distance(p, at(place));
  for (int step = 0; step < 10; ++step) {
    Place next = nearest_among(tangent_corners(*this, place), p);
    const double change = std::abs(next[1] - place[1]) + std::abs(next[2] - place[2]);
    if (change < 1e-7) return next;
    for (int halvings = 0; halvings < 3 && distance(p, at(next)) > gap; ++halvings) {
      for (int k = 0; k < 3; ++k) next[k] = (next[k] + place[k]) / 2;
    }
    const double left = distance(p, at(next));
    if (!(left < gap)) break;
    place = next;
    gap = left;
  }
  return place;
}

/// By Radon's rule of degree 5.
double Triangle::area() const {
  if (straight()) return norm(vector_area());
  const auto density = [&](const Place& place) {
    return norm(Triangle{tangent_corners(*this, place)}.vector_area());
  };
  double sum = 9.0 / 40 * density(middle);
  for (const double root : {std::sqrt(15.0), -std::sqrt(15.0)}) {
    const double a = (6 + root) / 21;
    const double b = 1 - 2 * a;
    sum += (155 + root) / 1200 * (density({b, a, a}) + density({a, b, a}) + density({a, a, b}));
  }
  return sum;
}

double Triangle::angle(int k) const {
  return angle_between(side(k).velocity(0), -side((k + 2) % 3).velocity(1));
}

double Triangle::sagitta() const {
  return 4 * std::max({norm(bulges[0]), norm(bulges[1]), norm(bulges[2])}) / 3;
}

/// Those of Bézier's control points.
Box3 Triangle::bounds() const {
  Box3 box;
  for (int k = 0; k < 3; ++k) {
    box.add(corners[k]);
    if (bulges[k] != Vec3{}) box.add(side(k).at(0.5) + bulges[k]);
  }
  return box;
}

Triangle Triangle::placed(const Placement& placement) const {
  Triangle moved;
  for (int k = 0; k < 3; ++k) {
    moved.corners[k] = placement(corners[k]);
    moved.bulges[k] = placement.turn * bulges[k];
  }
  return moved;
}

double Triangle::length() const {
  const auto& [a, b, c] = corners;
  return std::max({distance(a, b), distance(b, c), distance(c, a)});
}

bool meet(const Triangle& a, const Triangle& b, double margin) {
  // With the shared corners first.
  Corners first = a.corners;
  Corners second = b.corners;
  int shared = 0;
  for (int k = 0; k < 3; ++k) {
    auto* const twin = std::find(second.begin() + shared, second.end(), first[k]);
    if (twin == second.end()) continue;
    std::swap(first[shared], first[k]);
    std::swap(second[shared++], *twin);
  }
  if (shared == 3) return false;
  if (shared == 2) return are_folded(first[0], first[1], first[2], second[2], margin);
  if (shared == 0 && (lie_clear(first, second, margin) || lie_clear(second, first, margin))) {
    return false;
  }
  for (int k = 0; k < (shared == 1 ? 1 : 3); ++k) {
    const int from = (k + 1) % 3;
    const int to = (k + 2) % 3;
    if (reaches(first[from], first[to], second, margin) ||
        reaches(second[from], second[to], first, margin)) {
      return true;
    }
  }
  return false;
}

Box3 Triangles::bounds() const {
  Box3 box;
  for (int t = 0; t < size(); ++t) box.add((*this)[t].bounds());
  return box;
}

void Triangles::turn_over(int t) {
  std::swap(corners[t][1], corners[t][2]);
  if (!bulges.empty()) std::swap(bulges[t][0], bulges[t][2]);
}

Edges::Edges(std::span<const std::array<int, 3>> corners) {
  sides_.reserve(3 * corners.size());
  for (int t = 0; t < std::ssize(corners); ++t) {
    for (int k = 0; k < 3; ++k) {
      const int from = corners[t][k];
      const int to = corners[t][(k + 1) % 3];
      sides_.push_back({{std::min(from, to), std::max(from, to)}, t, k, from < to});
    }
  }
  std::ranges::sort(sides_);
  for (auto first = sides_.begin(); first != sides_.end();) {
    const auto last = std::find_if(first, sides_.end(),
                                   [&](const Side& side) { return side.nodes != first->nodes; });
    edges_.emplace_back(first, last);
    first = last;
  }
}

double kink_at(const Triangles& triangles, Edges::Edge edge) {
  const auto normal = [&](const Edges::Side& side, double t) {
    Place place{};
    place[side.k] = side.forward ? 1 - t : t;
    place[(side.k + 1) % 3] = 1 - place[side.k];
    return triangles[side.triangle].normal(place);
  };
  const auto kink = [&](double t) { return angle_between(normal(edge[0], t), normal(edge[1], t)); };
  return triangles.bulges.empty() ? kink(0.5) : std::max({kink(0.2), kink(0.5), kink(0.8)});
}

double signed_kink_at(const Triangles& triangles, Edges::Edge edge) {
  const Triangle own = triangles[edge[0].triangle];
  const Vec3 other = triangles[edge[1].triangle].vector_area();
  return std::copysign(angle_between(own.vector_area(), other),
                       dot(cross(own.vector_area(), other), own.side(edge[0].k).velocity(0)));
}

}  // namespace denkai::geometry
