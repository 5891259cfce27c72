#include "core/mesh/refinement.h"

#include <algorithm>
#include <cmath>

namespace denkai::mesh {
namespace {

int longest_side(const TriangleMap& map) {
  return std::ranges::max({0, 1, 2}, {}, [&](int side) { return map.side_length(side); });
}

/// Follows ever longer sides from t, to one that is the longest of the triangles on both its sides.
Wedge terminal_side(const Mesh& mesh, int t) {
  // Near-ties count as equal, which also keeps rounding from making the walk circle.
  constexpr double longer = 1.05;
  int side = longest_side(mesh.map(t));
  while (mesh[t].neighbours[side] >= 0) {
    const int across = mesh[t].neighbours[side];
    const TriangleMap map = mesh.map(across);
    const int longest = longest_side(map);
    if (map.side_length(longest) <= longer * map.side_length(mesh.twin_side(t, side))) break;
    t = across;
    side = longest;
  }
  return {t, side};
}

}  // namespace

void bisect(Mesh& mesh, const std::vector<int>& generations) {
  std::vector<int> owed = generations;
  owed.resize(mesh.size());
  for (int t = 0; t < mesh.size(); ++t) {
    while (owed[t] > 0) {
      const auto [first, side] = terminal_side(mesh, t);
      const int second = mesh[first].neighbours[side];
      mesh.split(first, side, 0.5);
      owed.push_back(--owed[first]);
      if (second >= 0) owed.push_back(--owed[second]);
    }
  }
}

void add_ring(Mesh& mesh, int vertex, double ratio) {
  const Fan fan = mesh.fan(vertex);
  // Each split keeps the number of the half at the vertex, so the fan stays valid.
  for (const Wedge wedge : fan.wedges) mesh.split(wedge.triangle, wedge.corner, ratio);
  if (!fan.closed) {
    mesh.split(fan.wedges.back().triangle, previous(fan.wedges.back().corner), 1 - ratio);
  }
}

std::array<Vec2, 2> wedge_rays(const Mesh& mesh, Wedge wedge) {
  const TriangleMap::Image image = mesh.map(wedge.triangle)(reference_corners[wedge.corner]);
  return {image.along(reference_side(wedge.corner)),
          -image.along(reference_side(previous(wedge.corner)))};
}

void narrow_fan(Mesh& mesh, int vertex, double max_angle) {
  for (bool narrow = false; !narrow;) {
    narrow = true;
    for (const Wedge wedge : mesh.fan(vertex).wedges) {
      const auto [first, second] = wedge_rays(mesh, wedge);
      if (angle_between(first, second) <= max_angle) continue;
      mesh.split(wedge.triangle, next(wedge.corner), norm(first) / (norm(first) + norm(second)));
      narrow = false;
    }
  }
}

}  // namespace denkai::mesh
