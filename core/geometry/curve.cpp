#include "core/geometry/curve.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/constants.h"

namespace denkai::geometry {
namespace {

constexpr double full_turn = 2 * pi;

double within_turn(double angle) { return angle - full_turn * std::floor(angle / full_turn); }

double angle_of(const Conic& conic, Vec2 p) {
  const Vec2 q = conic.normalized(p);
  return std::atan2(q.y, q.x);
}

}  // namespace

Vec2 Conic::radial(double angle) const { return std::cos(angle) * a + std::sin(angle) * b; }

Vec2 Conic::tangent(double angle) const { return std::cos(angle) * b - std::sin(angle) * a; }

Vec2 Conic::normalized(Vec2 p) const {
  return {dot(p - center, a) / dot(a, a), dot(p - center, b) / dot(b, b)};
}

double Conic::signed_distance(Vec2 p) const {
  const Vec2 q = normalized(p);
  const double radius = norm(q);
  if (radius == 0) return -std::min(norm(a), norm(b));
  return (radius - 1) * radius / norm(Vec2{q.x / norm(a), q.y / norm(b)});
}

Curve::Curve(const Conic& conic, double angle, double sweep)
    : start_(conic.at(angle)),
      end_(conic.at(angle + sweep)),
      conic_(conic),
      angle_(angle),
      sweep_(sweep) {
  if (closed()) end_ = start_;
}

Curve Curve::arc(Vec2 start, Vec2 through, Vec2 end) {
  const Vec2 center = circumcenter(start, through, end);
  const Conic circle = Conic::circle(center, distance(center, start));
  Curve curve(circle, angle_of(circle, start), 2 * angle_between(through - start, end - through));
  curve.start_ = start;
  curve.end_ = end;
  return curve;
}

Curve Curve::arc(Vec2 start, Vec2 end, double sweep, Vec2 stretch) {
  const double factor = norm(stretch);
  const Vec2 axis = unit(stretch);
  const Vec2 half = Tensor::principal(1 / factor, 1, axis) * ((end - start) / 2);
  const Vec2 inward = direction(sweep / 2).x / std::sin(sweep / 2) * left_of(half);
  const double radius = norm(half + inward);
  const Vec2 center = lerp(start, end, 0.5) + Tensor::principal(factor, 1, axis) * inward;
  const Conic conic = factor == 1 ? Conic::circle(center, radius)
                                  : Conic{center, factor * radius * axis, radius * left_of(axis)};
  Curve curve(conic, angle_of(conic, start), sweep);
  curve.start_ = start;
  curve.end_ = end;
  return curve;
}

Curve Curve::whole(const Conic& conic) { return {conic, 0, full_turn}; }

bool Curve::closed() const { return std::abs(sweep_) > full_turn - 1e-13; }

Vec2 Curve::at(double t) const {
  if (t == 0) return start_;
  if (t == 1) return end_;
  return conic_ ? conic_->at(angle(t)) : lerp(start_, end_, t);
}

Vec2 Curve::velocity(double t) const {
  return conic_ ? sweep_ * conic_->tangent(angle(t)) : end_ - start_;
}

double Curve::parameter_of(double angle) const {
  return within_turn(sweep_ > 0 ? angle - angle_ : angle_ - angle) / std::abs(sweep_);
}

Box Curve::bounds() const {
  Box box{start_, start_};
  box.add(end_);
  if (!conic_) return box;
  const double rightmost = std::atan2(conic_->b.x, conic_->a.x);
  const double topmost = std::atan2(conic_->b.y, conic_->a.y);
  for (const double extreme : {rightmost, rightmost + pi, topmost, topmost + pi}) {
    if (parameter_of(extreme) < 1) box.add(conic_->at(extreme));
  }
  return box;
}

double Curve::length() const {
  if (!conic_ || conic_->circular()) return norm(velocity(0));
  constexpr int panels = 128;
  const double offset = 0.5 / std::sqrt(3.0);  // two-point Gauss
  double sum = 0;
  for (int i = 0; i < panels; ++i) {
    sum +=
        norm(velocity((i + 0.5 - offset) / panels)) + norm(velocity((i + 0.5 + offset) / panels));
  }
  return sum / (2 * panels);
}

double Curve::sagitta() const {
  if (!conic_) return 0;
  const double sine = std::sin(sweep_ / 4);
  return 2 * sine * sine * cross(conic_->a, conic_->b) / norm(conic_->tangent(angle(0.5)));
}

double Curve::swept_area() const {
  const double to_chord = cross(start_, end_) / 2;
  if (!conic_) return to_chord;
  return to_chord + cross(conic_->a, conic_->b) * (sweep_ - std::sin(sweep_)) / 2;
}

double Curve::nearest(Vec2 p) const {
  if (!conic_) return std::clamp(foot(p, start_, end_), 0.0, 1.0);
  double angle = angle_of(*conic_, p);
  for (int i = 0; i < 4 && !conic_->circular(); ++i) {
    const Vec2 tangent = conic_->tangent(angle);
    angle += std::clamp(dot(p - conic_->at(angle), tangent) / dot(tangent, tangent), -0.1, 0.1);
  }
  const double t = parameter_of(angle);
  if (t <= 1) return t;
  return distance(p, start_) < distance(p, end_) ? 0 : 1;
}

int Curve::ray_crossings(Vec2 p) const {
  if (!conic_) {
    if ((start_.y > p.y) == (end_.y > p.y)) return 0;
    return (cross(end_ - start_, p - start_) > 0) == (end_.y > start_.y) ? 1 : 0;
  }
  const double topmost = std::atan2(conic_->b.y, conic_->a.y);
  std::vector<double> monotone{0, 1};
  for (const double extreme : {topmost, topmost + pi}) {
    if (const double t = parameter_of(extreme); t < 1) monotone.push_back(t);
  }
  std::ranges::sort(monotone);
  const double height = (p.y - conic_->center.y) / std::hypot(conic_->a.y, conic_->b.y);
  const double from_top = std::acos(std::clamp(height, -1.0, 1.0));
  int crossings = 0;
  for (std::size_t i = 1; i < monotone.size(); ++i) {
    const bool starts_above = at(monotone[i - 1]).y > p.y;
    if (starts_above == (at(monotone[i]).y > p.y)) continue;
    const bool past_top = starts_above == (sweep_ > 0);
    if (conic_->at(past_top ? topmost + from_top : topmost - from_top).x > p.x) ++crossings;
  }
  return crossings;
}

Curve Curve::piece(double from, double to) const {
  Curve part = *this;
  part.start_ = at(from);
  part.end_ = at(to);
  part.angle_ = angle(from);
  part.sweep_ = (to - from) * sweep_;
  return part;
}

Curve Curve::placed(Vec2 turn, Vec2 move) const {
  Curve moved = *this;
  moved.start_ = turned(start_, turn) + move;
  moved.end_ = turned(end_, turn) + move;
  if (!conic_) return moved;
  const Vec2 center = turned(conic_->center, turn) + move;
  // Whole circles all start at angle 0, so that concentric ones get aligned mesh points.
  if (closed() && conic_->circular()) return {{center, conic_->a, conic_->b}, angle_, sweep_};
  moved.conic_ = {center, turned(conic_->a, turn), turned(conic_->b, turn)};
  return moved;
}

Curve Curve::between(Vec2 start, Vec2 end) const {
  Curve curve = *this;
  if (conic_) {
    const double early = std::remainder(angle_of(*conic_, start) - angle(0), full_turn);
    const double late = std::remainder(angle_of(*conic_, end) - angle(1), full_turn);
    curve.angle_ += early;
    curve.sweep_ += late - early;
  }
  curve.start_ = start;
  curve.end_ = end;
  return curve;
}

}  // namespace denkai::geometry
