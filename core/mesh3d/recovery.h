#pragma once

#include <array>
#include <stop_token>
#include <vector>

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

/// Tetrahedra that fill a large one round a shell. Its first points are the shell's.
struct Scaffold {
  std::vector<Vec3> points;
  std::vector<std::array<int, 4>> tetrahedra;
};

/// Has Gmsh join the shell's nodes by Delaunay's rule, and then recover its triangles, with as few
/// new nodes as it can. `seed` varies how ties are broken. Throws Failure and Cancelled.
[[nodiscard]] Scaffold recover(const Shell& shell, int seed, const std::stop_token& stop);

}  // namespace denkai::mesh3d
