#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/mesh3d/chart.h"
#include "core/mesh3d/lengths.h"
#include "core/mesh3d/wire.h"

namespace denkai::mesh3d {

struct Triangle {
  std::array<int, 3> nodes{};
  int face = 0;
};

/// The faces in triangles.
struct Triangulation {
  /// An edge along one of the model's curves.
  struct Segment {
    std::array<int, 2> nodes{};
    /// On the curve, about half way.
    Vec3 middle;
  };

  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
  std::vector<Segment> segments;
};

/// Meshes the faces of the model that `paint` made. Only for use where that model is.
class Triangulator {
 public:
  /// The assembly must outlive it. Throws Failure.
  Triangulator(const model3d::Assembly& assembly, const std::vector<Face>& faces);

  /// The result does not depend on earlier calls. Throws Failure.
  [[nodiscard]] Triangulation run(const Lengths& lengths, double turn);

 private:
  /// A wire, as one face has it.
  struct Border {
    int wire = 0;
    /// Which side of a seam.
    int side = 0;
    /// The face lies on both sides of it.
    bool slit = false;
  };
  struct Leaf {
    int tag = 0;
    Vec3 point;
    geometry::Surface surface;
    Chart chart;
    std::vector<Border> borders;
  };
  class Plan;

  int wire_for(int dimension, int tag);
  void add_borders(Leaf& leaf);
  /// The wire's half points in the chart.
  [[nodiscard]] std::vector<Vec2> places_of(const Leaf& leaf, const Border& border) const;
  void align_wires();

  double scale_;
  std::vector<Leaf> leaves_;
  std::vector<Wire> wires_;
  /// For each wire, the curved surfaces that it lies on.
  std::vector<std::vector<geometry::Surface>> curved_;
  /// Of the wires, by dimension and tag.
  std::map<std::pair<int, int>, int> numbers_;
};

/// The least radius of curvature that is heeded on a patch. A cone has ever less, toward its tip.
[[nodiscard]] double least_bend(const geometry::Surface& surface);

}  // namespace denkai::mesh3d
