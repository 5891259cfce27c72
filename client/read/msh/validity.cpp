#include "client/read/msh/validity.h"

#include <fmt/core.h>

#include <algorithm>

namespace denkai::client::msh {
namespace {

Vec3 center_of(const Mesh& mesh, const Element& cell) {
  Vec3 sum;
  for (int k = 0; k < cell.type->corners; ++k) sum += mesh.points[mesh.node(cell, k)];
  return sum / cell.type->corners;
}

/// Its area or its volume, with a sign.
double measure_of(const Mesh& mesh, const Element& cell) {
  const Vec3 center = center_of(mesh, cell);
  const auto ray = [&](int corner) { return mesh.points[mesh.node(cell, corner)] - center; };
  double sum = 0;
  if (cell.type->dimension == 2) {
    for (const auto [a, b] : cell.type->edges) sum += cross(ray(a), ray(b)).z / 2;
  }
  for (const std::vector<int>& face : cell.type->faces) {
    for (std::size_t k = 2; k < face.size(); ++k)
      sum += dot(ray(face[0]), cross(ray(face[k - 1]), ray(face[k]))) / 6;
  }
  return sum;
}

}  // namespace

void check_plane(const Mesh& mesh) {
  geometry::Box3 box;
  for (const int node : mesh.element_nodes) box.add(mesh.points[node]);
  if (box.high.z - box.low.z <= 1e-9 * box.diagonal()) return;
  const auto [low, high] =
      std::ranges::minmax(mesh.element_nodes, {}, [&](int node) { return mesh.points[node].z; });
  mesh.refuse(
      fmt::format("the mesh has no volumes, but does not lie in the plane of x and y: it has nodes "
                  "at {} and {}\n"
                  "For a 3D job, mesh the volumes and put them in a physical group.",
                  mesh.quote(low), mesh.quote(high)));
}

void check_shape(const Mesh& mesh, const Element& cell) {
  double longest = 0;
  for (const auto [a, b] : cell.type->edges) {
    const Vec3 from = mesh.points[mesh.node(cell, a)];
    const Vec3 to = mesh.points[mesh.node(cell, b)];
    if (from == to)
      mesh.refuse(fmt::format("{} has two corners in one place", mesh.describe(cell)));
    longest = std::max(longest, distance(from, to));
    const int middle = mesh.middle(cell, a, b);
    if (middle >= 0 && dot(mesh.points[middle] - from, to - mesh.points[middle]) <
                           -1e-3 * dot(to - from, to - from)) {
      mesh.refuse(fmt::format("{} has an edge that doubles back: its middle node is at {}",
                              mesh.describe(cell), mesh.quote(middle)));
    }
  }
  if (std::abs(measure_of(mesh, cell)) <= 1e-14 * std::pow(longest, cell.type->dimension)) {
    mesh.refuse(fmt::format("{} has no {}", mesh.describe(cell),
                            cell.type->dimension == 2 ? "area" : "volume"));
  }
}

bool lies_ahead(const Mesh& mesh, const Side& side, const Element& cell) {
  const auto corner = [&](int k) { return mesh.points[side.corners[k % side.size()]]; };
  Vec3 middle;
  for (int k = 0; k < side.size(); ++k) middle += corner(k) / side.size();
  const Vec3 normal = side.size() == 2 ? cross(corner(1) - corner(0), {0, 0, 1})
                                       : cross(corner(2) - corner(0), corner(3) - corner(1));
  return dot(normal, center_of(mesh, cell) - middle) > 0;
}

std::optional<int> find_seam(const Mesh& mesh, const std::vector<Side>& outer) {
  std::map<std::array<double, 3>, int> nodes;
  for (const Side& side : outer) {
    for (int k = 0; k < side.size(); ++k) {
      const int node = side.corners[k];
      const Vec3 p = mesh.points[node];
      if (nodes.try_emplace({p.x, p.y, p.z}, node).first->second != node) return node;
    }
  }
  return std::nullopt;
}

}  // namespace denkai::client::msh
