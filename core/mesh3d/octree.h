#pragma once

#include <stop_token>
#include <vector>

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

/// A place for a node within the domain.
struct Site {
  Vec3 point;
  /// That edges should have there.
  double length = 0;
};

/// The corners and centres of the cells of a 2:1 balanced octree, which is as fine as the lengths
/// ask in and near the domain. Those of large cells come first, and some lie outside the domain.
/// Throws TooLarge and Cancelled.
[[nodiscard]] std::vector<Site> octree_sites(const Shell& shell, const Lengths& lengths,
                                             double most_tetrahedra, const std::stop_token& stop);

[[noreturn]] void refuse_size(double most_tetrahedra);

}  // namespace denkai::mesh3d
