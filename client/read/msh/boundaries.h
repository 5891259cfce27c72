#pragma once

#include "client/read/msh/mesh.h"

namespace denkai::client::msh {

/// An edge of a 2D mesh, or a face of a 3D one.
struct Side {
  /// In order round it; -1 where there are no more.
  std::array<int, 4> corners{-1, -1, -1, -1};
  /// On the edge that leaves each corner, or -1.
  std::array<int, 4> middles{-1, -1, -1, -1};
  /// The model's curve or surface that it is on, or 0 where the file does not say.
  int entity = 0;

  [[nodiscard]] int size() const { return corners[2] < 0 ? 2 : corners[3] < 0 ? 3 : 4; }
};

/// The elements that are in the same physical groups.
struct Part {
  std::vector<std::string> groups;
  /// Of areas or volumes, those that bound them.
  std::vector<Side> sides;
};

/// All that a mesh says of a device's shape.
struct Boundaries {
  Mesh mesh;
  int dimension = 0;
  /// Those of the mesh's own dimension, and of one less.
  std::vector<Part> bodies;
  std::vector<Part> sheets;
  std::vector<std::string> notes;
};

/// Throws Mistake, for elements that are flat, overlap or do not fit together too.
[[nodiscard]] Boundaries read_boundaries(const std::string& name, std::string_view bytes);

}  // namespace denkai::client::msh
