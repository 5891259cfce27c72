#pragma once

#include <vector>

#include "client/read/dxf/arcs.h"
#include "core/geometry/arrangement.h"

namespace denkai::client::dxf {

/// The places where an outline nearly closes, each as the line that would close it, narrowest
/// first. Throws GeometryError where there are too many crossings.
[[nodiscard]] std::vector<Curve> find_gaps(const geometry::Arrangement& arrangement,
                                           double resolution);

}  // namespace denkai::client::dxf
