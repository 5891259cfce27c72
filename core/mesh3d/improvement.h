#pragma once

#include <stop_token>

#include "core/mesh3d/volume.h"

namespace denkai::mesh3d {

/// Raises the quality of the worst tetrahedra, by removing edges and by moving and inserting nodes,
/// after Klingner and Shewchuk. The shell stays as it is. Throws Cancelled.
void improve(Volume& volume, const std::stop_token& stop);

}  // namespace denkai::mesh3d
