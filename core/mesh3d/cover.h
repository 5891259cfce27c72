#pragma once

#include <array>
#include <vector>

#include "core/model3d/skin.h"

namespace denkai::mesh3d {

class Shell;

/// Triangles on the faces alone. They may cross in a narrow gap, which only the true surfaces keep.
struct Cover {
  /// An edge along one of the faces' curves.
  struct Segment {
    std::array<int, 2> nodes{};
    /// On the curve, about half way.
    geometry::Vec3 middle;
  };

  std::vector<geometry::Vec3> points;
  /// Its nodes are the points' numbers, and its areas are exact.
  model3d::Skin skin;
  /// For each facet. A face is connected and smooth.
  std::vector<int> faces;
  /// For each face.
  std::vector<double> areas;
  std::vector<Segment> segments;
};

[[nodiscard]] Cover cover_of(const Shell& shell);

}  // namespace denkai::mesh3d
