#pragma once

#include <vector>

#include "core/post/volume.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {

/// Where one coordinate has one value. Its own coordinates are the other two, in order.
struct Plane {
  int axis = 2;
  double position = 0;

  [[nodiscard]] std::array<int, 2> axes() const { return {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2}; }
  [[nodiscard]] geometry::Vec2 flatten(Vec3 p) const { return {p[axes()[0]], p[axes()[1]]}; }
};

struct Slice {
  /// A piece of a wall, an interface or a sheet.
  struct Outline {
    /// An index into the volume's boundaries, or -1.
    int boundary = -1;
    std::vector<geometry::Vec2> points;
  };

  /// Planar, and of no physics. It has the vectors' components across the plane too, as
  /// "field_across" and "flux_density_across". Of a magnetic volume, its "potential" is |B|.
  v1::Field field;
  std::vector<Outline> outlines;
};

/// Exact where the tetrahedra are straight. Where the plane lies on a surface, it shows the side
/// toward the volume's middle.
[[nodiscard]] Slice slice(const Volume& volume, std::span<const SurfaceFacet> surface,
                          const Plane& plane);

}  // namespace denkai::post
