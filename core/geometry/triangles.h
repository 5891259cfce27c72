#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::geometry {

/// Triangles that make no proper surface. The place follows the message.
class SurfaceError : public std::runtime_error {
 public:
  SurfaceError(const std::string& message, Vec3 where)
      : std::runtime_error(message), where_(where) {}

  [[nodiscard]] Vec3 where() const { return where_; }

 private:
  Vec3 where_;
};

/// A side of a triangle, from t = 0 to 1.
struct Parabola {
  Vec3 from;
  Vec3 to;
  /// From the chord's middle to its own.
  Vec3 bulge;

  [[nodiscard]] Vec3 at(double t) const { return lerp(from, to, t) + 4 * t * (1 - t) * bulge; }
  [[nodiscard]] Vec3 velocity(double t) const { return to - from + (4 - 8 * t) * bulge; }
  [[nodiscard]] Vec3 nearest(Vec3 p) const;
  [[nodiscard]] Box3 bounds() const;
};

/// Flat or quadratic. Its corners run counter-clockwise, seen from the front.
struct Triangle {
  /// Barycentric.
  using Place = std::array<double, 3>;
  static constexpr Place middle{1.0 / 3, 1.0 / 3, 1.0 / 3};

  std::array<Vec3, 3> corners;
  /// Of the side from each corner to the next.
  std::array<Vec3, 3> bulges{};

  [[nodiscard]] bool straight() const { return bulges == std::array<Vec3, 3>{}; }
  [[nodiscard]] Parabola side(int k) const { return {corners[k], corners[(k + 1) % 3], bulges[k]}; }
  [[nodiscard]] Vec3 at(const Place& place) const;
  [[nodiscard]] Vec3 normal(const Place& place) const;
  /// Far from a curved one, only roughly.
  [[nodiscard]] Place nearest(Vec3 p) const;
  [[nodiscard]] double area() const;
  /// Between the sides that leave a corner.
  [[nodiscard]] double angle(int k) const;
  /// The farthest that it can lie from the flat one.
  [[nodiscard]] double sagitta() const;
  [[nodiscard]] Box3 bounds() const;
  [[nodiscard]] Triangle placed(const Placement& placement) const;

  // These are of the flat one.
  [[nodiscard]] Vec3 vector_area() const {
    return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2;
  }
  [[nodiscard]] double length() const;
  [[nodiscard]] double width() const { return 2 * norm(vector_area()) / length(); }
};

[[nodiscard]] double angle_between(Vec3 a, Vec3 b);

/// Whether two triangles, taken as flat, come this near anywhere but at the corners that they
/// share exactly and the side between those.
[[nodiscard]] bool meet(const Triangle& a, const Triangle& b, double margin);

/// Triangles with numbered nodes.
struct Triangles {
  std::vector<Vec3> nodes;
  std::vector<std::array<int, 3>> corners;
  /// Either may be empty. A face is smooth, but for the facets of flat triangles.
  std::vector<std::array<Vec3, 3>> bulges;
  std::vector<unsigned> faces;

  [[nodiscard]] int size() const { return static_cast<int>(corners.size()); }
  [[nodiscard]] Triangle operator[](int t) const {
    const auto [a, b, c] = corners[t];
    return {{nodes[a], nodes[b], nodes[c]}, bulges.empty() ? std::array<Vec3, 3>{} : bulges[t]};
  }
  [[nodiscard]] unsigned face(int t) const { return faces.empty() ? 0 : faces[t]; }
  [[nodiscard]] Box3 bounds() const;
  void turn_over(int t);
};

/// The edges of some triangles.
class Edges {
 public:
  /// The side of a triangle from its corner k to the next.
  struct Side {
    /// Ascending.
    std::array<int, 2> nodes{};
    int triangle = 0;
    int k = 0;
    /// The triangle runs from the first node to the second.
    bool forward = false;

    friend auto operator<=>(const Side&, const Side&) = default;
  };
  /// All the sides on one edge.
  using Edge = std::span<const Side>;

  explicit Edges(std::span<const std::array<int, 3>> corners);
  Edges(const Edges&) = delete;
  Edges& operator=(const Edges&) = delete;
  ~Edges() = default;

  [[nodiscard]] auto begin() const { return edges_.begin(); }
  [[nodiscard]] auto end() const { return edges_.end(); }

 private:
  std::vector<Side> sides_;
  std::vector<Edge> edges_;
};

/// In radians, between the two triangles on an edge: the most at its ends and its middle.
[[nodiscard]] double kink_at(const Triangles& triangles, Edges::Edge edge);
/// Between flat ones. It is positive on a ridge.
[[nodiscard]] double signed_kink_at(const Triangles& triangles, Edges::Edge edge);

}  // namespace denkai::geometry
