#pragma once

#include <mutex>

#include "core/bem3d/sampler.h"

namespace denkai::bem3d {

/// Coarse quadratic tetrahedra, at whose nodes a solution is read for slices and files. They are
/// made when first asked for. Thread-safe.
class Backdrop {
 public:
  struct Mesh {
    struct Node {
      Vec3 point;
      int part = 0;
      /// On a sheet, it tells the side.
      Vec3 inside;
    };

    std::vector<Node> nodes;
    /// With their regions; and the facets that have a condition, with their faces.
    std::vector<std::pair<std::array<int, 10>, int>> tetrahedra;
    std::vector<std::pair<std::array<int, 3>, int>> facets;
  };

  /// Empty where the solids would take too many, or cannot be filled. Always for one boundary.
  [[nodiscard]] const Mesh& mesh(const Boundary& boundary);

 private:
  std::once_flag made_;
  Mesh mesh_;
};

}  // namespace denkai::bem3d
