#pragma once

#include <vector>

#include "core/post/level_set.h"

namespace denkai::post {

/// A contour line in space, by arc length. Where its arcs only approximate the level set, its
/// points are moved onto that by Newton's method.
class ContourPath {
 public:
  /// The mesh and the chain must outlive this. `noise` is the residual that counts as none.
  ContourPath(const FieldMesh& mesh, const Chain& chain, double level, double noise);

  /// Of the polygon through the stations found so far, so never more than the true length.
  [[nodiscard]] double length() const { return stations_.back().distance; }

  /// Adds stations until `at` is right to within `accuracy`, along the line.
  void survey(double accuracy);

  /// The point on the line at this distance from its start.
  [[nodiscard]] Vec2 at(double distance) const;

 private:
  struct Station {
    int arc = 0;
    double t = 0;
    Vec2 position;
    double distance = 0;
  };

  [[nodiscard]] bool is_approximate(int triangle) const { return mesh_.degree(triangle) > 2; }
  [[nodiscard]] Vec2 onto_level(int triangle, Vec2 reference) const;
  [[nodiscard]] Station station(int arc, double t) const;
  void append(Station station);
  void append_up_to(const Station& end, int depth);

  const FieldMesh& mesh_;
  const std::vector<MeshArc>& arcs_;
  double level_;
  double noise_;
  double accuracy_ = Box::far;
  /// How far Newton's method moves each arc's ends, in reference coordinates.
  std::vector<std::array<Vec2, 2>> shifts_;
  /// Each arc has its own, from t = 0 to 1.
  std::vector<Station> stations_;
};

}  // namespace denkai::post
