#pragma once

#include <array>
#include <vector>

#include "core/mesh3d/fragments.h"
#include "core/mesh3d/process.h"

namespace denkai::mesh3d {

/// A face of Gmsh's model that bounds or lies in the domain.
struct Face {
  int tag = 0;
  /// As a pane has them. The first is never reversed.
  std::vector<model3d::Source> sources;
  std::array<int, 2> owners{};
  double area = 0;
  /// On it.
  geometry::Vec3 point;
};

/// Makes Gmsh's model of an assembly, and finds what is to be seen of it. Throws Failure.
[[nodiscard]] std::vector<Face> paint(const model3d::Assembly& assembly, const Cut& cut);

/// The tags of the curves that bound a face. A seam is there twice.
[[nodiscard]] std::vector<int> boundary_of(int face);
/// The bounds of a face's parameters, and whether some lie within it.
[[nodiscard]] geometry::Box parameters_of(int face);
[[nodiscard]] bool holds(int face, geometry::Vec2 uv);

[[nodiscard]] Message pack(const std::vector<Face>& faces);
[[nodiscard]] std::vector<Face> unpack_faces(Message message);

}  // namespace denkai::mesh3d
