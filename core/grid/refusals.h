#pragma once

#include <cstdint>
#include <string>

#include "core/errors.h"

// What grids cannot solve, in 2D and in 3D.
namespace denkai::grid {

[[nodiscard]] InputError refusal(const std::string& what);

/// An output may have no name.
[[nodiscard]] InputError output_refusal(const std::string& name, const char* what);

[[nodiscard]] InputError too_many_cells(int cells, double nodes, std::uint64_t limit);

}  // namespace denkai::grid
