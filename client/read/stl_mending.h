#pragma once

#include <span>

#include "client/read/stl_syntax.h"
#include "core/geometry/triangles.h"

namespace denkai::client {

/// Gives equal corners one node.
[[nodiscard]] geometry::Triangles joined(std::span<const StlTriangle> triangles);

/// Closes cracks, and drops triangles that have no area or are doubled. Says what it did, and
/// where. Throws geometry::SurfaceError.
void mend(geometry::Triangles& triangles, std::vector<std::string>& notes);

/// For messages.
[[nodiscard]] std::string in_brackets(geometry::Vec3 p);

}  // namespace denkai::client
