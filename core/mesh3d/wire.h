#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::mesh3d {

using geometry::Vec3;

/// A curve of Gmsh's model, divided into edges; or a lone vertex. Only for use where that model is.
class Wire {
 public:
  struct Station {
    /// The curve's parameter.
    double t = 0;
    Vec3 point;
    bool pinned = false;
  };

  /// A curve of no length, as at a pole, has one station, like a vertex.
  Wire(int dimension, int tag, double scale);

  /// Into edges of about these lengths, which turn by no more than `turn`.
  void divide(const std::function<double(Vec3)>& length_at, double turn);

  [[nodiscard]] int tag() const { return tag_; }
  /// The tags of its ends.
  [[nodiscard]] const std::array<int, 2>& vertices() const { return vertices_; }
  [[nodiscard]] const std::vector<Station>& stations() const { return stations_; }
  [[nodiscard]] int edges() const { return static_cast<int>(stations_.size()) - 1; }
  /// The parameters of the stations, and of the middles between them, in order.
  [[nodiscard]] std::vector<double> half_steps() const;
  /// The points at those.
  [[nodiscard]] std::vector<Vec3> half_points() const;

  /// A wire's half points, in space or in a chart.
  struct View {
    Wire* wire = nullptr;
    std::vector<Vec3> points;
  };
  /// Where a node is about as near to an edge as that strays from its curve, gives the curve a node
  /// abreast of it. Then the edges of tangent or close curves run side by side and do not cross,
  /// which no mere refinement would achieve. Says if it changed any.
  static bool align(std::span<const View> views);

 private:
  [[nodiscard]] Station station_at(double t) const;
  [[nodiscard]] Station abreast_of(Vec3 p, int edge) const;

  int tag_;
  double scale_;
  std::array<int, 2> vertices_{};
  std::vector<Station> stations_;
};

}  // namespace denkai::mesh3d
