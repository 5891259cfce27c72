#pragma once

#include <array>
#include <vector>

#include "core/mesh3d/fragments.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {

/// A face that bounds or lies in the domain.
struct Face {
  /// In Gmsh's model; or 0 for a panel of the framework.
  int tag = 0;
  /// As a pane has them. The first is never reversed.
  std::vector<model3d::Source> sources;
  std::array<int, 2> owners{};
  double area = 0;
  /// On it.
  geometry::Vec3 point;
};

/// Makes Gmsh's model of an assembly, and finds what is to be seen of it. Throws Failure.
[[nodiscard]] std::vector<Face> paint(const model3d::Assembly& assembly, const Framework& framework,
                                      const Cut& cut);

/// Given all the patches that a face lies on and the topmost other solid round it, drops those that
/// are buried and finds its owners. Says if it is to be seen.
[[nodiscard]] bool settle(const model3d::Assembly& assembly, int topmost, Face& face);

/// The tags of the curves that bound a face. A seam is there twice.
[[nodiscard]] std::vector<int> boundary_of(int face);
/// The bounds of a face's parameters, and whether some lie within it.
[[nodiscard]] geometry::Box parameters_of(int face);
[[nodiscard]] bool holds(int face, geometry::Vec2 uv);

[[nodiscard]] Message pack(const std::vector<Face>& faces);
[[nodiscard]] std::vector<Face> unpack_faces(Message message);

}  // namespace denkai::mesh3d
