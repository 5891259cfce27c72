#pragma once

#include "core/fem3d/mesh.h"

namespace denkai::fem3d {

/// The thickness of each layer round a crease, over that of the one outside it.
inline constexpr double layer_ratio = 0.27;

/// Cuts the elements round singular creases into layers, which grow thin toward a crease but stay
/// long along it. `layers` has a count for each point. The pieces keep their parents' curves.
[[nodiscard]] Mesh grade(Mesh mesh, const std::vector<int>& layers);

}  // namespace denkai::fem3d
