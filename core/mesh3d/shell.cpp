#include "core/mesh3d/shell.h"

#include <algorithm>
#include <numbers>

#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

using geometry::Surface;

/// Of the device's size: the most by which OpenCASCADE's curves may miss their surfaces, and by
/// which a node still may once it has been moved onto them.
constexpr double snap_reach = 1e-4;
constexpr double most_stray = 4e-6;
constexpr double poor_triangle = 0.6;

std::uint64_t key_of(int a, int b) {
  return static_cast<std::uint64_t>(std::min(a, b)) << 32U | static_cast<unsigned>(std::max(a, b));
}

}  // namespace

Shell::Shell(const model3d::Assembly& assembly, const std::vector<Face>& faces,
             Triangulation triangulation)
    : assembly_(&assembly),
      faces_(&faces),
      points_(std::move(triangulation.points)),
      triangles_(std::move(triangulation.triangles)) {
  snap();
  orient();
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) link(triangle);
  for (const auto& [nodes, true_middle] : triangulation.segments) {
    const auto found = numbers_.find(key_of(nodes[0], nodes[1]));
    if (found == numbers_.end()) throw Failure("an edge is missing from its face", true_middle);
    Edge& own = edges_[found->second];
    if (own.on_curve) throw Failure("two edges are too close together", true_middle);
    own.on_curve = true;
    own.halfway = true_middle;
    const Vec3 along = unit(points_[nodes[1]] - points_[nodes[0]]);
    const Vec3 offset = true_middle - middle(own);
    const Vec3 bulge = offset - dot(offset, along) * along;
    if (norm(bulge) > assembly.tolerance) own.bulge = bulge;
  }
  for (Edge& own : edges_) {
    if (!own.on_curve) bend(own);
  }
  check_closed();
  std::vector<bool> on_curve(points_.size());
  for (const auto& [nodes, true_middle] : triangulation.segments) {
    on_curve[nodes[0]] = on_curve[nodes[1]] = true;
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (int number = 0; number < std::ssize(edges_); ++number) {
      changed = flip(number, on_curve) || changed;
    }
  }
}

/// 1 if it is equilateral and lies along the surface of the triangle `like`.
double Shell::quality(const std::array<int, 3>& nodes, int like) const {
  const model3d::Facet own{nodes, {points_[nodes[0]], points_[nodes[1]], points_[nodes[2]]}};
  const auto& [a, b, c] = own.corners;
  return 4 * std::numbers::sqrt3 *
         dot(own.vector_area(), surface(like).level(own.center()).normal) /
         (dot(a - b, a - b) + dot(b - c, b - c) + dot(c - a, c - a));
}

/// Takes the other diagonal of an edge's two triangles, if that mends a poor one. A chart leaves
/// such triangles at a pole. It makes no chord between curves, which might lie in another face.
bool Shell::flip(int number, const std::vector<bool>& on_curve) {
  if (edges_[number].on_curve) return false;
  const int left = edges_[number].triangles[0];
  const int right = edges_[number].triangles[1];
  const double before =
      std::min(quality(triangles_[left].nodes, left), quality(triangles_[right].nodes, right));
  if (before > poor_triangle) return false;
  const auto from_apex = [&](int triangle) {
    std::array<int, 3> nodes = triangles_[triangle].nodes;
    std::ranges::rotate(nodes, std::ranges::find_if(nodes, [&](int node) {
                          return std::ranges::count(edges_[number].nodes, node) == 0;
                        }));
    return nodes;
  };
  const auto [c, a, b] = from_apex(left);
  const int d = from_apex(right)[0];
  if (c == d || (on_curve[c] && on_curve[d]) || edge(c, d) != nullptr ||
      !(std::min(quality({c, a, d}, left), quality({d, b, c}, left)) > before + 0.02)) {
    return false;
  }
  triangles_[left].nodes = {c, a, d};
  triangles_[right].nodes = {d, b, c};
  std::ranges::replace(edges_[numbers_.at(key_of(a, d))].triangles, right, left);
  std::ranges::replace(edges_[numbers_.at(key_of(b, c))].triangles, left, right);
  numbers_.erase(key_of(a, b));
  numbers_[key_of(c, d)] = number;
  edges_[number] = {.nodes = {c, d}, .triangles = {left, right}};
  bend(edges_[number]);
  return true;
}

void Shell::snap() {
  std::vector<std::vector<int>> faces_at(points_.size());
  std::vector<double> reach(points_.size(), snap_reach * assembly_->size);
  for (const auto& [nodes, face] : triangles_) {
    // The framework's nodes are exact.
    for (int k = 0; k < 3 && faces()[face].tag != 0; ++k) {
      std::vector<int>& own = faces_at[nodes[k]];
      if (own.empty() || own.back() != face) own.push_back(face);
      for (const int other : {nodes[(k + 1) % 3], nodes[(k + 2) % 3]}) {
        reach[other] = std::min(reach[other], 0.01 * distance(points_[nodes[k]], points_[other]));
      }
    }
  }
  for (std::size_t node = 0; node < points_.size(); ++node) {
    std::vector<Surface> surfaces;
    for (const int face : faces_at[node]) {
      surfaces.push_back(assembly_->surface(faces()[face].sources.front()));
    }
    std::ranges::stable_partition(surfaces, &Surface::planar);
    const Vec3 moved = project(surfaces, points_[node], reach[node]);
    if (distance(moved, points_[node]) <= 2 * reach[node]) points_[node] = moved;
    for (const int face : faces_at[node]) {
      for (const auto& [solid, patch, reversed] : faces()[face].sources) {
        const double gap = assembly_->solids[solid].distance_to(patch, points_[node]);
        if (gap > most_stray * assembly_->size + assembly_->solids[solid].form().slack) {
          throw Failure("the booleans drew an edge off its surface", points_[node]);
        }
      }
    }
  }
}

void Shell::orient() {
  std::vector<double> agreement(faces().size());
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    const model3d::Facet own = facet(triangle);
    agreement[triangles_[triangle].face] +=
        dot(own.vector_area(), surface(triangle).level(own.center()).normal);
  }
  for (auto& [nodes, face] : triangles_) {
    if (agreement[face] < 0) std::swap(nodes[1], nodes[2]);
  }
}

void Shell::link(int triangle) {
  const std::array<int, 3>& nodes = triangles_[triangle].nodes;
  for (int k = 0; k < 3; ++k) {
    const std::array ends{nodes[k], nodes[(k + 1) % 3]};
    const auto [entry, is_new] = numbers_.try_emplace(key_of(ends[0], ends[1]), edges_.size());
    if (is_new) edges_.push_back({ends});
    edges_[entry->second].triangles.push_back(triangle);
  }
}

void Shell::bend(Edge& edge) const {
  const Surface own = surface(edge.triangles.front());
  if (own.planar()) return;
  const auto [value, normal] = own.level(middle(edge));
  if (std::abs(value) > 1e-9 * length(edge)) edge.bulge = -value * normal;
}

void Shell::check_closed() const {
  for (const Edge& own : edges_) {
    if (own.on_curve) {
      // Going round the edge, each region is left as often as it is entered.
      std::vector<int> owners;
      for (const int triangle : own.triangles) {
        std::ranges::copy(faces()[triangles_[triangle].face].owners, std::back_inserter(owners));
      }
      for (const int owner : owners) {
        if (assembly_->fills(owner) && std::ranges::count(owners, owner) % 2 == 1) {
          throw Failure("the faces do not close round a region", middle(own));
        }
      }
    } else if (own.triangles.size() != 2 ||
               triangles_[own.triangles[0]].face != triangles_[own.triangles[1]].face) {
      throw Failure("the triangles of a face do not fit together", middle(own));
    }
  }
}

const Shell::Edge* Shell::edge(int a, int b) const {
  const auto found = numbers_.find(key_of(a, b));
  return found == numbers_.end() ? nullptr : &edges_[found->second];
}

const Shell::Edge& Shell::side(int triangle, int k) const {
  const std::array<int, 3>& nodes = triangles_[triangle].nodes;
  return edges_[numbers_.at(key_of(nodes[k], nodes[(k + 1) % 3]))];
}

double Shell::length(const Edge& edge) const {
  return distance(points_[edge.nodes[0]], points_[edge.nodes[1]]);
}

Vec3 Shell::middle(const Edge& edge) const {
  return lerp(points_[edge.nodes[0]], points_[edge.nodes[1]], 0.5);
}

Surface Shell::surface(int triangle) const {
  return assembly_->surface(faces()[triangles_[triangle].face].sources.front());
}

model3d::Facet Shell::facet(int triangle) const {
  const auto [a, b, c] = triangles_[triangle].nodes;
  return {{a, b, c}, {points_[a], points_[b], points_[c]}};
}

double Shell::longest_side(int triangle) const {
  const auto [a, b, c] = facet(triangle).corners;
  return std::max({distance(a, b), distance(b, c), distance(c, a)});
}

double Shell::sagitta(int triangle) const {
  Vec3 sum;
  double most = 0;
  for (int k = 0; k < 3; ++k) {
    const Vec3 bulge = side(triangle, k).bulge;
    sum += bulge;
    most = std::max(most, norm(bulge));
  }
  return std::max(most, 4 * norm(sum) / 9);
}

Box3Tree Shell::tree() const {
  std::vector<Box3Tree::Item> items;
  items.reserve(triangles_.size());
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    Box3 box;
    for (const int node : triangles_[triangle].nodes) box.add(points_[node]);
    items.push_back({box.grown(sagitta(triangle) + assembly_->tolerance), 0, triangle});
  }
  return Box3Tree(std::move(items));
}

void Shell::split(int a, int b) {
  const int number = numbers_.at(key_of(a, b));
  const Edge old = edges_[number];
  const int node = static_cast<int>(points_.size());
  points_.push_back(middle(old) + old.bulge);
  // Its first half keeps its place.
  numbers_.erase(key_of(a, b));
  numbers_[key_of(a, node)] = number;
  edges_[number] = {{a, node}};
  const std::size_t first_new = edges_.size();
  for (const int triangle : old.triangles) {
    Triangle other = triangles_[triangle];
    for (const int apex : other.nodes) {
      if (apex == a || apex == b) continue;
      for (const int end : {a, b}) {
        std::erase(edges_[numbers_.at(key_of(apex, end))].triangles, triangle);
      }
    }
    std::ranges::replace(triangles_[triangle].nodes, b, node);
    std::ranges::replace(other.nodes, a, node);
    triangles_.push_back(other);
    link(triangle);
    link(static_cast<int>(triangles_.size()) - 1);
  }
  bend(edges_[number]);
  for (std::size_t k = first_new; k < edges_.size(); ++k) bend(edges_[k]);
}

model3d::Skin skin_of(const Shell& shell, std::span<const int> numbers) {
  std::vector<double> flat_areas(shell.faces().size());
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    flat_areas[shell.triangles()[triangle].face] += norm(shell.facet(triangle).vector_area());
  }
  model3d::Skin skin;
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    const int index = shell.triangles()[triangle].face;
    const Face& face = shell.faces()[index];
    model3d::Facet facet = shell.facet(triangle);
    if (!numbers.empty()) {
      for (int& node : facet.nodes) node = numbers[node];
    }
    skin.add(facet, face.sources, face.owners,
             face.area * norm(facet.vector_area()) / flat_areas[index]);
  }
  return skin;
}

}  // namespace denkai::mesh3d
