#pragma once

#include "core/geometry/solid.h"
#include "core/model/checks.h"

namespace denkai::v1 {
class Facets;
}

namespace denkai::model3d {

/// In one shape, and in all of a problem with their repeats.
inline constexpr int max_triangles = 1'000'000;

/// In the user's coordinates. Throws InputError and geometry::SurfaceError.
[[nodiscard]] geometry::Form draw_facets(const v1::Facets& given, const model::Path& path);

}  // namespace denkai::model3d
