#pragma once

#include <span>
#include <stop_token>

#include "core/mesh3d/octree.h"
#include "core/mesh3d/volume.h"

namespace denkai::mesh3d {

/// Inserts, by Delaunay's rule as far as the walls allow, the sites that lie in the domain and
/// clear of its walls and nodes. Throws Cancelled.
void fill(Volume& volume, std::span<const Site> sites, const std::stop_token& stop);

}  // namespace denkai::mesh3d
