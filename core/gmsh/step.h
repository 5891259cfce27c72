#pragma once

#include <string_view>
#include <vector>

#include "core/geometry/triangles.h"

namespace denkai::gmsh {

/// Adds the faces round the union of a STEP file's solids to Gmsh's model, at so many units to the
/// metre. Returns their tags, in the file's order. No other file can be opened meanwhile. Only for
/// use within a `Process`. Throws Failure.
[[nodiscard]] std::vector<int> import_step(std::string_view text, double scale);

struct Tessellation {
  /// Quadratic, and in metres. Their faces count from 1.
  geometry::Triangles triangles;
  /// From the true surfaces: the most that samples show.
  double deviation = 0;
  /// The file's faces that bound no solid.
  int loose_faces = 0;
};

/// Runs in a process of its own. Edges turn by about `turn` radians, or by more if that would take
/// too many. A later `attempt` meshes in another way. Throws SolveError, and Failure: with a place
/// if another attempt might do better.
[[nodiscard]] Tessellation tessellate_step(std::string_view text, double turn, int attempt);

}  // namespace denkai::gmsh
