#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/geometry/solid.h"
#include "core/geometry/triangles.h"

namespace denkai::geometry {

/// How far from their places the nodes of a file with six or seven digits may lie.
[[nodiscard]] double rounding_within(const Box3& bounds);

/// The solids that closed surfaces bound, or else a sheet. Triangles in one plane become one patch,
/// and so do the curved ones of one face. Nodes that are within `rounding` of such a plane are
/// moved onto it. Throws SurfaceError.
[[nodiscard]] Form faceted(Triangles triangles, bool sheet, double rounding);

/// Which facets may be taken together, as a curved patch.
struct Smoothing {
  /// In radians, between neighbours, on average.
  double kink = 0;
  /// The most roughness, over the radius of the surface as a whole.
  double share_of_radius = Box::far;
  /// For each triangle: it must stay as it is.
  std::vector<bool> kept;
  /// The most roughness that is allowed at a point.
  std::function<double(Vec3)> roughness;
};

/// The very same surface, in fewer patches. Nothing if no facets qualify.
[[nodiscard]] std::optional<Form> smoothed(const Form& form, const Smoothing& smoothing);

/// The same again, with one patch for curved triangles' faces that are tangent to each other. Those
/// with these names stay apart.
[[nodiscard]] Form blended(const Form& form, const std::set<std::string>& parts);

}  // namespace denkai::geometry
