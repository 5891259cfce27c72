#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::model3d {

using geometry::Vec3;

/// A patch of a solid that a pane lies on.
struct Source {
  int solid = 0;
  int patch = 0;
  /// The patch's level rises toward the pane's back, and not its front.
  bool reversed = false;

  friend auto operator<=>(const Source&, const Source&) = default;
};

/// All of the surface that lies on the same patches, between the same solids. It is what an edge is
/// in 2D: its front is the face 2 * pane, and its back the next.
struct Pane {
  /// Those that are not strictly inside a later solid.
  std::vector<Source> sources;
  /// The topmost solid in front and behind, or -1.
  std::array<int, 2> owners{};
  double area = 0;
  /// Near it, for messages.
  Vec3 point;
};

/// A triangle of a mesh, counter-clockwise seen from its pane's front.
struct Facet {
  std::array<int, 3> nodes{};
  std::array<Vec3, 3> corners;
  int pane = 0;

  /// Toward the front, and as long as the area.
  [[nodiscard]] Vec3 vector_area() const {
    return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2;
  }
  [[nodiscard]] Vec3 center() const { return (corners[0] + corners[1] + corners[2]) / 3; }
};

/// The surfaces that bound or lie in the domain, as one mesh of it has them. Solids are painted by
/// whatever makes that mesh, so that a grid needs no booleans.
class Skin {
 public:
  /// Takes the sources and owners as seen from the facet's front. The facet is turned over if its
  /// pane faces the other way, and the answer says so. `area` is that of the true surface.
  bool add(Facet facet, std::vector<Source> sources, std::array<int, 2> owners, double area);

  [[nodiscard]] const std::vector<Pane>& panes() const { return panes_; }
  [[nodiscard]] const std::vector<Facet>& facets() const { return facets_; }

 private:
  std::vector<Pane> panes_;
  std::vector<Facet> facets_;
  std::map<std::pair<std::array<int, 2>, std::vector<Source>>, int> numbers_;
};

}  // namespace denkai::model3d
