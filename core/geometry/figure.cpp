#include "core/geometry/figure.h"

#include <algorithm>
#include <array>
#include <ranges>

#include "core/constants.h"
#include "core/geometry/intersection.h"

namespace denkai::geometry {
namespace {

void reverse(std::vector<Stroke>& strokes) {
  std::ranges::reverse(strokes);
  for (Stroke& stroke : strokes) stroke.curve = stroke.curve.reversed();
}

[[noreturn]] void refuse_bend(Vec2 where) {
  throw GeometryError("is too thick for its bend", -1, where);
}

/// The parallel curve at this distance to the right.
Curve offset(const Curve& curve, double by) {
  if (curve.straight()) return curve.placed({1, 0}, -by * left_of(unit(curve.velocity(0))));
  const double radius = norm(curve.conic().a) + (curve.sweep() > 0 ? by : -by);
  if (radius <= 0) refuse_bend(curve.at(0.5));
  return {Conic::circle(curve.conic().center, radius), curve.angle(0), curve.sweep()};
}

/// Where one offset curve hands over to the next.
Vec2 mitre(const Curve& before, const Curve& after, double by) {
  const Vec2 middle = lerp(before.end(), after.start(), 0.5);
  if (distance(before.end(), after.start()) < 1e-6 * by) return middle;
  const std::vector<Vec2> points = carrier_meetings(before, after, 1e-14 * by);
  if (points.empty()) refuse_bend(middle);
  return std::ranges::min(points, {}, [&](Vec2 p) { return distance(p, middle); });
}

/// The right face of a plate, in the direction of its path.
std::vector<Stroke> face(const std::vector<Curve>& path, double by, bool ring,
                         const std::string& part) {
  std::vector<Curve> offsets;
  offsets.reserve(path.size());
  for (const Curve& curve : path) offsets.push_back(offset(curve, by));
  const Vec2 first = ring ? mitre(offsets.back(), offsets.front(), by) : offsets.front().start();
  const Vec2 last = ring ? first : offsets.back().end();

  std::vector<Stroke> strokes;
  Vec2 from = first;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const Curve& whole = offsets[i];
    const Vec2 to = i + 1 < offsets.size() ? mitre(whole, offsets[i + 1], by) : last;
    const Curve trimmed = whole.between(from, to);
    const double advance =
        whole.straight() ? dot(to - from, whole.velocity(0)) : trimmed.sweep() * whole.sweep();
    if (advance <= 0) refuse_bend(path[i].at(0.5));
    strokes.push_back({trimmed, part});
    from = to;
  }
  return strokes;
}

}  // namespace

Box Figure::bounds() const {
  Box box;
  for (const Stroke& stroke : strokes) box.add(stroke.curve.bounds());
  return box;
}

bool Figure::contains(Vec2 p) const {
  if (kind == Kind::sheet) return false;
  int crossings = 0;
  for (const Stroke& stroke : strokes) crossings += stroke.curve.ray_crossings(p);
  return crossings % 2 == 1;
}

Figure Figure::placed(Vec2 turn, Vec2 move) const {
  Figure figure = *this;
  for (Stroke& stroke : figure.strokes) stroke.curve = stroke.curve.placed(turn, move);
  return figure;
}

Figure rectangle(const Box& box, double corner_radius) {
  const Box inner = box.grown(-corner_radius);
  const std::array<Vec2, 4> centers{
      inner.low, {inner.high.x, inner.low.y}, inner.high, {inner.low.x, inner.high.y}};
  const std::array<const char*, 4> parts{"bottom", "right", "top", "left"};
  Figure figure;
  for (int k = 0; k < 4; ++k) {
    const double outward = (k - 1) * pi / 2;
    const Vec2 corner = centers[(k + 1) % 4];
    const Curve side(centers[k] + corner_radius * direction(outward),
                     corner + corner_radius * direction(outward));
    if (norm(side.velocity(0)) > 1e-12 * box.diagonal()) figure.strokes.push_back({side, parts[k]});
    if (corner_radius > 0) {
      const Curve round(Conic::circle(corner, corner_radius), outward, pi / 2);
      const Vec2 next = corner + corner_radius * direction(outward + pi / 2);
      figure.strokes.push_back({round.between(side.end(), next), ""});
    }
  }
  return figure;
}

Figure ellipse(const Conic& conic) { return {Figure::Kind::area, {{Curve::whole(conic), ""}}}; }

Figure polygon(const std::vector<Curve>& edges) {
  Figure figure;
  double area = 0;
  for (const Curve& edge : edges) {
    figure.strokes.push_back({edge, std::to_string(figure.strokes.size() + 1)});
    area += edge.swept_area();
  }
  if (area < 0) reverse(figure.strokes);
  return figure;
}

Figure sheet(const std::vector<Curve>& path) {
  Figure figure{Figure::Kind::sheet, {}};
  for (const Curve& curve : path) figure.strokes.push_back({curve, ""});
  return figure;
}

Figure collar(const Figure& window, double thickness) {
  std::vector<Curve> path;
  std::ranges::transform(window.strokes, std::back_inserter(path), &Stroke::curve);
  Figure figure{Figure::Kind::area, path.size() == 1
                                        ? std::vector<Stroke>{{offset(path[0], thickness), ""}}
                                        : face(path, thickness, true, "")};
  for (const Curve& curve : path | std::views::reverse) {
    figure.strokes.push_back({curve.reversed(), ""});
  }
  return figure;
}

Figure plate(const std::vector<Curve>& path, double thickness) {
  const bool ring = distance(path.front().start(), path.back().end()) < 1e-6 * thickness;
  std::vector<Curve> backward;
  backward.reserve(path.size());
  for (const Curve& curve : path | std::views::reverse) backward.push_back(curve.reversed());
  const std::vector<Stroke> right = face(path, thickness / 2, ring, "right");
  const std::vector<Stroke> left = face(backward, thickness / 2, ring, "left");

  Figure figure{Figure::Kind::area, right};
  if (!ring) figure.strokes.push_back({{right.back().curve.end(), left.front().curve.start()}, ""});
  figure.strokes.insert(figure.strokes.end(), left.begin(), left.end());
  if (!ring) figure.strokes.push_back({{left.back().curve.end(), right.front().curve.start()}, ""});
  return figure;
}

}  // namespace denkai::geometry
