#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace denkai::geometry {

struct Vec2 {
  double x = 0;
  double y = 0;

  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
  friend constexpr Vec2 operator*(double s, Vec2 a) { return {s * a.x, s * a.y}; }
  friend constexpr Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
  constexpr Vec2& operator+=(Vec2 b) { return *this = *this + b; }
  friend constexpr bool operator==(Vec2, Vec2) = default;
};

constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
/// Turned a quarter counter-clockwise.
constexpr Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
constexpr Vec2 lerp(Vec2 a, Vec2 b, double t) { return a + t * (b - a); }
inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
inline double distance(Vec2 a, Vec2 b) { return norm(a - b); }
inline Vec2 unit(Vec2 a) { return a / norm(a); }
/// From a to b, counter-clockwise, in (-pi, pi].
inline double angle_between(Vec2 a, Vec2 b) { return std::atan2(cross(a, b), dot(a, b)); }

/// The unit vector at this angle. Quarter turns are exact.
inline Vec2 direction(double angle) {
  const Vec2 d{std::cos(angle), std::sin(angle)};
  constexpr double noise = 4e-15;
  if (std::abs(d.x) < noise) return {0, d.y};
  if (std::abs(d.y) < noise) return {d.x, 0};
  return d;
}

/// `a`, turned as the x axis must be to point along the unit vector `turn`.
constexpr Vec2 turned(Vec2 a, Vec2 turn) { return a.x * turn + a.y * left_of(turn); }

/// Where the foot of `p` lies on the line from a (0) to b (1).
constexpr double foot(Vec2 p, Vec2 a, Vec2 b) { return dot(p - a, b - a) / dot(b - a, b - a); }

inline double distance_to_segment(Vec2 p, Vec2 a, Vec2 b) {
  return distance(p, lerp(a, b, std::clamp(foot(p, a, b), 0.0, 1.0)));
}

/// The centre of the circle through three points that are not in line.
constexpr Vec2 circumcenter(Vec2 a, Vec2 b, Vec2 c) {
  const Vec2 u = b - a;
  const Vec2 v = c - a;
  return a + left_of(dot(v, v) * u - dot(u, u) * v) / (2 * cross(u, v));
}

/// Empty until a point is added.
struct Box {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Vec2 low{far, far};
  Vec2 high{-far, -far};

  void add(Vec2 p) { add(Box{p, p}); }
  void add(const Box& box) {
    low = {std::min(low.x, box.low.x), std::min(low.y, box.low.y)};
    high = {std::max(high.x, box.high.x), std::max(high.y, box.high.y)};
  }
  [[nodiscard]] Box grown(double by) const { return {low - Vec2{by, by}, high + Vec2{by, by}}; }
  [[nodiscard]] bool meets(const Box& box) const {
    return low.x <= box.high.x && box.low.x <= high.x && low.y <= box.high.y && box.low.y <= high.y;
  }
  [[nodiscard]] Vec2 center() const { return lerp(low, high, 0.5); }
  [[nodiscard]] double diagonal() const { return distance(low, high); }
};

/// A symmetric 2 x 2 tensor.
struct Tensor {
  double xx = 0;
  double xy = 0;
  double yy = 0;

  /// `along` acts on the unit vector `axis`, and `across` at right angles to it.
  static constexpr Tensor principal(double along, double across, Vec2 axis) {
    if (along == across) return {along, 0, along};
    return {along * axis.x * axis.x + across * axis.y * axis.y, (along - across) * axis.x * axis.y,
            along * axis.y * axis.y + across * axis.x * axis.x};
  }

  friend constexpr Vec2 operator*(const Tensor& k, Vec2 v) {
    return {k.xx * v.x + k.xy * v.y, k.xy * v.x + k.yy * v.y};
  }
  friend constexpr Tensor operator*(double s, const Tensor& k) {
    return {s * k.xx, s * k.xy, s * k.yy};
  }
  friend constexpr Tensor operator+(const Tensor& a, const Tensor& b) {
    return {a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
  }
  friend constexpr bool operator==(const Tensor&, const Tensor&) = default;

  [[nodiscard]] constexpr bool isotropic() const { return xy == 0 && xx == yy; }
  /// The geometric mean of the principal values.
  [[nodiscard]] double mean() const { return std::sqrt(xx * yy - xy * xy); }
  [[nodiscard]] double largest() const { return (xx + yy) / 2 + std::hypot((xx - yy) / 2, xy); }
  [[nodiscard]] double smallest() const { return (xx * yy - xy * xy) / largest(); }
  [[nodiscard]] Vec2 major_axis() const { return direction(std::atan2(2 * xy, xx - yy) / 2); }

  /// The area-preserving map under which this medium becomes isotropic.
  [[nodiscard]] Tensor isotropizer() const {
    const double stretch = std::sqrt(largest() / mean());
    return principal(1 / stretch, stretch, major_axis());
  }
};

}  // namespace denkai::geometry
