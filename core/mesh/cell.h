#pragma once

#include <array>
#include <memory>
#include <optional>
#include <utility>

#include "core/geometry/curve.h"

namespace denkai::mesh {

using geometry::Vec2;

/// All three coordinates are kept, so that a point very near any corner keeps its digits.
using Barycentric = std::array<double, 3>;

/// Side k of a triangle runs from corner k to corner next(k).
constexpr int next(int k) { return k == 2 ? 0 : k + 1; }
constexpr int previous(int k) { return k == 0 ? 2 : k - 1; }

constexpr Barycentric corner_of_cell(int k) {
  return {k == 0 ? 1.0 : 0.0, k == 1 ? 1.0 : 0.0, k == 2 ? 1.0 : 0.0};
}

constexpr Barycentric mix(const Barycentric& a, const Barycentric& b, double t) {
  return {(1 - t) * a[0] + t * b[0], (1 - t) * a[1] + t * b[1], (1 - t) * a[2] + t * b[2]};
}

/// A triangle whose sides may be exact arcs, blended into its interior (Szabo and Babuska).
class Cell {
 public:
  struct Image {
    Vec2 position;
    /// The derivatives by each barycentric coordinate. Only their differences have meaning.
    std::array<Vec2, 3> slopes;

    [[nodiscard]] double determinant() const {
      return cross(slopes[1] - slopes[0], slopes[2] - slopes[0]);
    }
  };

  /// Counter-clockwise.
  explicit Cell(const std::array<Vec2, 3>& corners) : corners_(corners) {}

  /// Lays a side on an arc between its two corners, of at most a sixth of a turn.
  void bend(int side, const geometry::Curve& arc);

  /// Neither side at it may be bent.
  void move_corner(int k, Vec2 to) { corners_[k] = to; }

  [[nodiscard]] bool straight() const { return !bulges_; }
  [[nodiscard]] Vec2 corner(int k) const { return corners_[k]; }
  [[nodiscard]] Image map(const Barycentric& at) const;
  [[nodiscard]] geometry::Box bounds() const;

  /// The least Jacobian determinant on a lattice of points, and the greatest in magnitude. One
  /// corner may be left out.
  [[nodiscard]] std::pair<double, double> determinants(int skipped_corner = -1) const;

  /// The point of the cell that maps to within `tolerance` of `p`, if there is one.
  [[nodiscard]] std::optional<Barycentric> find(Vec2 p, double tolerance) const;

 private:
  /// A side lies (1 - s^2) sum(terms[i] s^i) off its chord, s running from -1 to 1.
  struct Bulge {
    int count = 0;
    std::array<Vec2, 16> terms;
  };

  std::array<Vec2, 3> corners_;
  std::shared_ptr<const std::array<Bulge, 3>> bulges_;
};

}  // namespace denkai::mesh
