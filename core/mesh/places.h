#pragma once

#include <cstdint>
#include <vector>

#include "core/mesh/mesh.h"

namespace denkai::mesh {

/// For each triangle, a number whose bits say, from the highest, on which side of ever finer cuts
/// it lies. Empty unless the mesh is large and made of
/// evenly divided cells, as a better order can be found for any other.
[[nodiscard]] std::vector<std::uint32_t> places_in_even_mesh(const Mesh& mesh);

}  // namespace denkai::mesh
