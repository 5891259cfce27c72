#pragma once

#include <vector>

#include "core/mesh3d/faces.h"

namespace denkai::mesh3d {

using geometry::Vec2;
using geometry::Vec3;

/// A map of a face onto the plane that keeps angles, so that a good triangle there is a good one on
/// the face. An extruded surface is unrolled, and a revolved one has Mercator's projection. Only
/// for use where Gmsh's model is.
class Chart {
 public:
  Chart(const model3d::Assembly& assembly, const Face& face);

  /// From OpenCASCADE's parameters of a curved face.
  [[nodiscard]] Vec2 place_of(Vec2 uv) const { return {across_.forth(uv.x), along_.forth(uv.y)}; }
  /// From a point of a flat face.
  [[nodiscard]] Vec2 flatten(Vec3 p) const { return {dot(p - origin_, x_), dot(p - origin_, y_)}; }
  [[nodiscard]] Vec3 point_at(Vec2 place) const;
  /// The true length of a unit of the chart. It is all but 0 at a pole.
  [[nodiscard]] double stretch_at(Vec2 place) const;

  /// Of two places of one point: whether a seam lies between them, and not mere rounding.
  [[nodiscard]] bool are_a_turn_apart(Vec2 a, Vec2 b) const;

  [[nodiscard]] bool flat() const { return across_.from.empty(); }
  /// Of a revolved face: the width in the chart of a radian about its axis.
  [[nodiscard]] double radian() const { return radian_; }

 private:
  /// A rising function, which is straight between its entries and beyond them.
  struct Table {
    std::vector<double> from;
    std::vector<double> to;

    [[nodiscard]] double forth(double value) const;
    [[nodiscard]] double back(double value) const;
  };

  template <class Rate>
  static Table integral(const Rate& rate, double low, double high);
  /// The lengths of the surface's derivatives.
  [[nodiscard]] Vec2 speeds(Vec2 uv) const;

  int tag_;
  double scale_;
  Vec3 origin_;
  Vec3 x_;
  Vec3 y_;
  Table across_;
  Table along_;
  /// At the entries of `along_`.
  std::vector<double> stretches_;
  double radian_ = 0;
};

}  // namespace denkai::mesh3d
