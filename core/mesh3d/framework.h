#pragma once

#include <array>
#include <vector>

#include "core/geometry/triangles.h"
#include "core/mesh3d/faces.h"

namespace denkai::mesh3d {

/// The faces of all faceted solids, joined where they share nodes. It needs no booleans, and leaves
/// to them only the faces that other surfaces cross or touch.
struct Framework {
  struct Panel {
    /// Of one that is left to the booleans, only the sources and the area are known.
    Face face;
    bool is_cut = false;
    bool planar = true;
    /// Counter-clockwise, seen from its front.
    std::vector<std::array<int, 3>> triangles;
    /// Each bar round it, and whether that runs with the panel on its left. A slit is there twice.
    std::vector<std::pair<int, bool>> borders;
  };

  /// A smooth line along which panels meet or end.
  struct Bar {
    std::vector<int> nodes;
    /// Of the edges between those.
    std::vector<geometry::Vec3> bulges;
    std::vector<int> panels;
    bool straight = true;

    [[nodiscard]] int edges() const { return static_cast<int>(bulges.size()); }
  };

  std::vector<geometry::Vec3> points;
  /// Those that are to be seen, or cut.
  std::vector<Panel> panels;
  std::vector<Bar> bars;
  /// The nodes at the tips of cones.
  std::vector<int> tips;

  /// From 0 to the number of its edges.
  [[nodiscard]] geometry::Vec3 point_on(const Bar& bar, double t) const;
  /// Whether it borders on a panel that is cut.
  [[nodiscard]] bool is_shared(const Bar& bar) const;
};

/// Whether the booleans take a solid as a whole, and the framework has none of it.
[[nodiscard]] bool is_drawn(const model3d::Assembly& assembly, int solid);

/// Throws SolveError where curved triangles would have to be cut.
[[nodiscard]] Framework make_framework(const model3d::Assembly& assembly);

}  // namespace denkai::mesh3d
