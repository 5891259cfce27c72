#pragma once

#include <array>
#include <cmath>

#include "core/geometry/plane.h"

namespace denkai::geometry {

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  [[nodiscard]] constexpr double operator[](int axis) const {
    return axis == 0 ? x : axis == 1 ? y : z;
  }
  [[nodiscard]] constexpr double& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  [[nodiscard]] constexpr Vec2 xy() const { return {x, y}; }

  friend constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend constexpr Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
  friend constexpr Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
  friend constexpr Vec3 operator/(Vec3 a, double s) { return {a.x / s, a.y / s, a.z / s}; }
  constexpr Vec3& operator+=(Vec3 b) { return *this = *this + b; }
  constexpr Vec3& operator-=(Vec3 b) { return *this = *this - b; }
  friend constexpr bool operator==(Vec3, Vec3) = default;

  // Found only by their arguments, so that a braced pair still means a Vec2.
  friend constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend constexpr Vec3 cross(Vec3 a, Vec3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
  friend constexpr Vec3 lerp(Vec3 a, Vec3 b, double t) { return a + t * (b - a); }
  friend double norm(Vec3 a) { return std::sqrt(dot(a, a)); }
  friend double distance(Vec3 a, Vec3 b) { return norm(a - b); }
  friend Vec3 unit(Vec3 a) { return a / norm(a); }
};

constexpr Vec3 lifted(Vec2 p, double z = 0) { return {p.x, p.y, z}; }

/// A unit vector at right angles to `a`.
inline Vec3 perpendicular(Vec3 a) {
  return unit(std::abs(a.x) > std::abs(a.z) ? Vec3{-a.y, a.x, 0} : Vec3{0, a.z, -a.y});
}

/// By rows.
struct Mat3 {
  Vec3 x;
  Vec3 y;
  Vec3 z;

  static constexpr Mat3 diagonal(double value) {
    return {{value, 0, 0}, {0, value, 0}, {0, 0, value}};
  }
  static constexpr Mat3 outer(Vec3 a, Vec3 b) { return {a.x * b, a.y * b, a.z * b}; }
  /// A plane's tensor, with a third principal value along z.
  static constexpr Mat3 extended(const Tensor& k, double zz) {
    return {{k.xx, k.xy, 0}, {k.xy, k.yy, 0}, {0, 0, zz}};
  }
  /// Right-handed about the unit vector `axis`. Quarter turns about a coordinate axis are exact.
  static Mat3 rotation(Vec3 axis, double angle) {
    const auto [c, s] = direction(angle);
    const Mat3 turn{{0, -axis.z, axis.y}, {axis.z, 0, -axis.x}, {-axis.y, axis.x, 0}};
    return c * (diagonal(1) - outer(axis, axis)) + s * turn + outer(axis, axis);
  }

  [[nodiscard]] constexpr Vec3 operator[](int row) const { return row == 0 ? x : row == 1 ? y : z; }

  friend constexpr Vec3 operator*(const Mat3& m, Vec3 v) {
    return {dot(m.x, v), dot(m.y, v), dot(m.z, v)};
  }
  /// The row vector's product, which is the transpose's with the column.
  friend constexpr Vec3 operator*(Vec3 v, const Mat3& m) {
    return v.x * m.x + v.y * m.y + v.z * m.z;
  }
  friend constexpr Mat3 operator*(const Mat3& a, const Mat3& b) {
    return {a.x * b, a.y * b, a.z * b};
  }
  friend constexpr Mat3 operator*(double s, const Mat3& m) { return {s * m.x, s * m.y, s * m.z}; }
  friend constexpr Mat3 operator+(const Mat3& a, const Mat3& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  friend constexpr Mat3 operator-(const Mat3& a, const Mat3& b) { return a + -1 * b; }
  friend constexpr bool operator==(const Mat3&, const Mat3&) = default;

  [[nodiscard]] constexpr Mat3 transposed() const {
    return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}};
  }
  [[nodiscard]] constexpr double determinant() const { return dot(x, cross(y, z)); }
  /// The inverse's transpose, times the determinant.
  [[nodiscard]] constexpr Mat3 cofactors() const { return {cross(y, z), cross(z, x), cross(x, y)}; }
  [[nodiscard]] constexpr Mat3 inverse() const {
    return 1 / determinant() * cofactors().transposed();
  }
  [[nodiscard]] constexpr bool isotropic() const { return *this == diagonal(x.x); }
  /// Of a positive definite matrix: the geometric mean of its principal values.
  [[nodiscard]] double mean() const { return isotropic() ? x.x : std::cbrt(determinant()); }
};

/// A turn about the origin, and then a move.
struct Placement {
  Mat3 turn = Mat3::diagonal(1);
  Vec3 move;

  [[nodiscard]] constexpr Vec3 operator()(Vec3 p) const { return turn * p + move; }
  [[nodiscard]] constexpr Vec3 undo(Vec3 p) const { return (p - move) * turn; }
};

/// Empty until a point is added.
struct Box3 {
  Vec3 low{Box::far, Box::far, Box::far};
  Vec3 high{-Box::far, -Box::far, -Box::far};

  void add(Vec3 p) { add(Box3{p, p}); }
  void add(const Box3& box) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], box.low[axis]);
      high[axis] = std::max(high[axis], box.high[axis]);
    }
  }
  [[nodiscard]] Box3 grown(double by) const {
    return {low - Vec3{by, by, by}, high + Vec3{by, by, by}};
  }
  [[nodiscard]] bool meets(const Box3& box) const {
    return low.x <= box.high.x && box.low.x <= high.x && low.y <= box.high.y &&
           box.low.y <= high.y && low.z <= box.high.z && box.low.z <= high.z;
  }
  [[nodiscard]] bool contains(Vec3 p) const { return meets({p, p}); }
  [[nodiscard]] Vec3 center() const { return lerp(low, high, 0.5); }
  [[nodiscard]] double diagonal() const { return distance(low, high); }
};

/// With straight edges.
struct Tetrahedron {
  std::array<Vec3, 4> corners;

  /// Positive if the last corner lies on the side from which the others run counter-clockwise.
  [[nodiscard]] constexpr double volume() const { return edges().determinant() / 6; }
  [[nodiscard]] constexpr Vec3 center() const {
    return (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
  }
  /// Of the barycentric coordinates.
  [[nodiscard]] constexpr std::array<Vec3, 4> gradients() const {
    const Mat3 rows = 1 / edges().determinant() * edges().cofactors();
    return {-(rows.x + rows.y + rows.z), rows.x, rows.y, rows.z};
  }
  [[nodiscard]] constexpr std::array<double, 4> barycentric(Vec3 p) const {
    const Vec3 last = edges().cofactors() * (p - corners[0]) / edges().determinant();
    return {1 - last.x - last.y - last.z, last.x, last.y, last.z};
  }
  /// From the first corner.
  [[nodiscard]] constexpr Mat3 edges() const {
    return {corners[1] - corners[0], corners[2] - corners[0], corners[3] - corners[0]};
  }
};

/// The corners of the facet opposite each corner, counter-clockwise seen from inside.
inline constexpr std::array<std::array<int, 3>, 4> facet_corners{
    {{1, 3, 2}, {0, 2, 3}, {0, 3, 1}, {0, 1, 2}}};

/// In the order of a Field's middle nodes.
inline constexpr std::array<std::array<int, 2>, 6> edge_corners{
    {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}}};

}  // namespace denkai::geometry
