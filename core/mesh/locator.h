#pragma once

#include <vector>

#include "core/geometry/box_tree.h"
#include "core/mesh/mesh.h"

namespace denkai::mesh {

struct Location {
  int triangle = 0;
  Vec2 reference;
};

/// Finds points in a mesh, which must outlive it unchanged.
class Locator {
 public:
  Locator(const Mesh& mesh, double tolerance);

  /// One location for each cell within the tolerance of `p`, the latest region first. Empty where
  /// `p` is outside the mesh.
  [[nodiscard]] std::vector<Location> find(Vec2 p) const;

 private:
  const Mesh* mesh_;
  double tolerance_;
  geometry::BoxTree tree_;
  // The triangles of each cell, as linked lists.
  std::vector<int> first_;
  std::vector<int> following_;
};

}  // namespace denkai::mesh
