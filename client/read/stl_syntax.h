#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::client {

inline constexpr std::size_t max_stl_triangles = 1'000'000;

using StlTriangle = std::array<geometry::Vec3, 3>;

/// As they stand in the file: at least one, and all finite. Throws Mistake.
[[nodiscard]] std::vector<StlTriangle> read_stl_triangles(const std::string& name,
                                                          std::string_view bytes,
                                                          std::vector<std::string>& notes);

}  // namespace denkai::client
