#pragma once

#include <array>
#include <vector>

#include "core/mesh3d/faces.h"
#include "core/mesh3d/lengths.h"

namespace denkai::mesh3d {

struct Triangle {
  std::array<int, 3> nodes{};
  int face = 0;
};

/// The faces in triangles, as Gmsh leaves them.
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

/// Gmsh's methods for surfaces, by its numbers.
enum class Algorithm { adaptive = 1, delaunay = 5, frontal = 6 };

/// Meshes the model that `paint` made. Throws Failure.
[[nodiscard]] Triangulation triangulate(const model3d::Assembly& assembly,
                                        const std::vector<Face>& faces, const Lengths& lengths,
                                        double turn, Algorithm algorithm);

/// The least radius of curvature that is heeded on a patch. A cone has ever less, toward its tip.
[[nodiscard]] double least_bend(const geometry::Surface& surface);

}  // namespace denkai::mesh3d
