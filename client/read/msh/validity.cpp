#include "client/read/msh/validity.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/box_tree.h"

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

Vec3 normal_of(const Mesh& mesh, const Side& side) {
  const auto corner = [&](int k) { return mesh.points[side.corners[k % side.size()]]; };
  return side.size() == 2 ? cross(corner(1) - corner(0), {0, 0, 1})
                          : cross(corner(2) - corner(0), corner(3) - corner(1));
}

/// The cell is taken to be convex, with flat sides.
bool contains(const Mesh& mesh, const Element& cell, Vec3 point) {
  const Vec3 center = center_of(mesh, cell);
  const auto within = [&](const auto& corners) {
    Side side;
    for (std::size_t k = 0; k < corners.size(); ++k) side.corners[k] = mesh.node(cell, corners[k]);
    const Vec3 normal = normal_of(mesh, side);
    const Vec3 base = mesh.points[side.corners[0]];
    return dot(normal, point - base) * dot(normal, center - base) >= 0;
  };
  return cell.type->dimension == 2 ? std::ranges::all_of(cell.type->edges, within)
                                   : std::ranges::all_of(cell.type->faces, within);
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
  Vec3 middle;
  for (int k = 0; k < side.size(); ++k) middle += mesh.points[side.corners[k]] / side.size();
  return dot(normal_of(mesh, side), center_of(mesh, cell) - middle) > 0;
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

std::optional<Vec3> find_overlap(const Mesh& mesh, const std::vector<const Element*>& cells,
                                 const std::vector<const Element*>& suspects) {
  constexpr std::size_t most_tried = 2000;
  const std::size_t stride = 1 + suspects.size() / most_tried;
  std::vector<Vec3> centers;
  std::vector<geometry::Box> shadows;
  for (std::size_t i = 0; i < suspects.size(); i += stride) {
    const Vec3 center = centers.emplace_back(center_of(mesh, *suspects[i]));
    shadows.push_back({{center.x, center.y}, {center.x, center.y}});
  }
  const geometry::BoxTree tree(shadows);
  for (const Element* cell : cells) {
    geometry::Box3 box;
    for (int k = 0; k < cell->type->corners; ++k) box.add(mesh.points[mesh.node(*cell, k)]);
    for (const int i : tree.meeting({{box.low.x, box.low.y}, {box.high.x, box.high.y}})) {
      const Vec3 center = centers[i];
      const bool level =
          cell->type->dimension == 2 || (box.low.z < center.z && center.z < box.high.z);
      if (level && suspects[i * stride] != cell && contains(mesh, *cell, center)) return center;
    }
  }
  return std::nullopt;
}

std::optional<int> find_facets(const Mesh& mesh, const std::vector<Part>& parts) {
  std::map<int, Vec3> normals;
  for (const Part& part : parts) {
    for (const Side& side : part.sides) {
      if (side.entity == 0 || side.middles[0] >= 0) continue;
      const Vec3 normal = unit(normal_of(mesh, side));
      const double sine =
          norm(cross(normal, normals.try_emplace(side.entity, normal).first->second));
      // A sharper turn may be a corner, in a file whose entities are only its groups.
      if (sine > 0.01 && sine < 0.7) return side.corners[0];
    }
  }
  return std::nullopt;
}

}  // namespace denkai::client::msh
