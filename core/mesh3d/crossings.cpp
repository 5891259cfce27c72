#include "core/mesh3d/crossings.h"

#include <algorithm>
#include <set>

namespace denkai::mesh3d {
namespace {

constexpr int most_passes = 8;
/// Of the angle between a triangle's normal and its surface's.
constexpr double least_cosine = 0.3;

struct Crossing {
  /// Of the two, the one that is farther from its surface there.
  int triangle = 0;
  Vec3 point;
};

std::vector<Crossing> crossings_of(const Shell& shell) {
  const Box3Tree tree = shell.tree();
  std::vector<Crossing> found;
  for (const Shell::Edge& edge : shell.edges()) {
    const Vec3 from = shell.points()[edge.nodes[0]];
    const Vec3 to = shell.points()[edge.nodes[1]];
    Box3 box{from, from};
    box.add(to);
    tree.find(box, [&](int triangle) {
      const model3d::Facet facet = shell.facet(triangle);
      if (std::ranges::find_first_of(facet.nodes, edge.nodes) != facet.nodes.end()) return false;
      const std::optional<double> t = pierce(facet, from, to - from);
      if (!t || *t < 0 || *t > 1) return false;
      const Vec3 point = lerp(from, to, *t);
      const auto stray = [&](int own) {
        const geometry::Surface surface = shell.surface(own);
        return surface.planar() ? 0 : std::abs(surface.level(point).value);
      };
      const int other = std::ranges::max(edge.triangles, {}, stray);
      found.push_back({stray(triangle) > stray(other) ? triangle : other, point});
      return false;
    });
  }
  return found;
}

/// Says if it split any.
bool split_some(Shell& shell, const std::vector<Crossing>& crossings) {
  std::set<std::array<int, 2>> edges;
  for (const Crossing& crossing : crossings) {
    const int k = std::ranges::max(
        {0, 1, 2}, {}, [&](int own) { return norm(shell.side(crossing.triangle, own).bulge); });
    const Shell::Edge& edge = shell.side(crossing.triangle, k);
    if (!edge.on_curve && edge.bulge != Vec3{}) edges.insert(edge.nodes);
  }
  for (const auto [a, b] : edges) shell.split(a, b);
  return !edges.empty();
}

}  // namespace

std::optional<double> pierce(const model3d::Facet& facet, Vec3 from, Vec3 along) {
  const auto& [a, b, c] = facet.corners;
  const Vec3 normal = cross(b - a, c - a);
  const double slope = dot(normal, along);
  if (std::abs(slope) <= 1e-9 * norm(normal) * norm(along)) return {};
  const double t = dot(normal, a - from) / slope;
  const Vec3 p = from + t * along;
  for (int k = 0; k < 3; ++k) {
    const Vec3 corner = facet.corners[k];
    const double share = dot(cross(facet.corners[(k + 1) % 3] - corner, p - corner), normal);
    if (share < -1e-12 * dot(normal, normal)) return {};
  }
  return t;
}

std::vector<Spot> untangle(Shell& shell) {
  std::vector<Crossing> crossings = crossings_of(shell);
  const std::size_t hopeless = 2 * crossings.size() + 20;
  const std::size_t most_triangles = 2 * shell.triangles().size() + 500;
  for (int pass = 0; pass < most_passes && split_some(shell, crossings); ++pass) {
    crossings = crossings_of(shell);
    if (crossings.size() > hopeless || shell.triangles().size() > most_triangles) break;
  }
  std::vector<Spot> spots;
  const auto halve = [&](int triangle, Vec3 point) {
    const double length = shell.longest_side(triangle) / 2;
    spots.push_back({point, length, length});
  };
  for (const auto& [triangle, point] : crossings) halve(triangle, point);
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    const model3d::Facet facet = shell.facet(triangle);
    const Vec3 normal = shell.surface(triangle).level(facet.center()).normal;
    if (!(dot(unit(facet.vector_area()), normal) > least_cosine)) halve(triangle, facet.center());
  }
  return spots;
}

}  // namespace denkai::mesh3d
