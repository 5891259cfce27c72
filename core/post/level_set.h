#pragma once

#include <array>
#include <vector>

#include "core/post/conic.h"
#include "core/post/field_mesh.h"

namespace denkai::post {

/// A conic arc within one piece of a triangle.
struct MeshArc {
  int triangle = 0;
  /// The piece's, in the triangle's reference coordinates.
  std::array<Vec2, 3> corners;
  ConicArc conic;

  /// In the triangle's reference coordinates, for t from 0 to 1.
  [[nodiscard]] Vec2 at(double t) const;
};

/// A whole contour line. Each arc starts where the one before it ends.
struct Chain {
  bool closed = false;
  std::vector<MeshArc> arcs;
};

/// Finds a field's contours as chains of conic arcs. Up to degree 2 these are exact. A triangle of
/// higher degree is divided near the level until quadratics match it to `tolerance`.
class LevelSets {
 public:
  /// Of the range of the potential in a triangle.
  static constexpr double tolerance = 1e-4;
  /// Of the field's largest potential: the differences that count as rounding.
  static constexpr double resolution = 1e-12;

  /// The mesh must outlive this.
  explicit LevelSets(const FieldMesh& mesh);

  /// Open chains come first.
  [[nodiscard]] std::vector<Chain> at(double level) const;

  /// Potentials that differ by no more than this are taken as equal.
  [[nodiscard]] double noise() const { return noise_; }

 private:
  class Patchwork;

  const FieldMesh& mesh_;
  std::vector<int> twins_;
  /// The least and the greatest potential at each triangle's nodes.
  std::vector<std::array<double, 2>> ranges_;
  double noise_ = 0;
};

}  // namespace denkai::post
