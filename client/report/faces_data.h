#pragma once

#include <nlohmann/json_fwd.hpp>

#include "client/draw/painted_faces.h"

namespace denkai::client {

/// What the page draws its solids with, thinned if it is too large. Positions are measured from
/// `origin`.
///
/// "values" has seven numbers for each node: its position, and then as in Faces, with the potential
/// above "level". Each surface's "triangles" and "sides" are indices of nodes.
[[nodiscard]] nlohmann::json faces_data(const PaintedFaces& painted, geometry::Vec3 origin);

}  // namespace denkai::client
