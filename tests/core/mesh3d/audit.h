#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "core/mesh3d/mesher.h"

namespace denkai::testing {

/// That tetrahedra are positive and share whole facets; that the skin is just where regions change,
/// and on sheets; and that owners, sources and volumes are what the solids themselves say.
[[nodiscard]] ::testing::AssertionResult is_sound(const model3d::Assembly& assembly,
                                                  const mesh3d::Mesh& mesh);

/// For each region, with what lies between its facets and the true surfaces.
[[nodiscard]] std::vector<double> volumes_of(const model3d::Assembly& assembly,
                                             const mesh3d::Mesh& mesh);

/// How many tetrahedra turn inside out somewhere when the skin's edges are bent onto their
/// surfaces. Those beside a tangency do not count: no curved element can fill a cusp.
[[nodiscard]] int inverted_by_curving(const model3d::Assembly& assembly, const mesh3d::Mesh& mesh);

[[nodiscard]] geometry::Tetrahedron shape_of(const mesh3d::Mesh& mesh, int tetrahedron);

}  // namespace denkai::testing
