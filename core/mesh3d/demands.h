#pragma once

#include <vector>

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

// Each of these looks at a trial mesh of the faces, and says where edges must be short.

/// Round small faces, and along narrow ones.
[[nodiscard]] std::vector<Spot> spots_for_features(const Shell& shell);

/// Where edges turn by at least `least` radians, so that they turn by `turn`.
[[nodiscard]] std::vector<Spot> spots_for_curvature(const Shell& shell, double turn, double least);

/// Where a facet's sagitta is too much of the gap in the domain between it and the next surface.
/// Throws Failure if the gaps would in the end need more triangles than this.
[[nodiscard]] std::vector<Spot> spots_for_gaps(const Shell& shell, double most_triangles);

}  // namespace denkai::mesh3d
