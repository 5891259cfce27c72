#include "core/mesh3d/demands.h"

#include <algorithm>
#include <set>

#include "core/mesh3d/crossings.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

/// Along a face's border, edges are at most this much of its diameter. A narrow face may have them
/// so many times its width, and need never have more than so many in a row.
constexpr double longest_share = 0.6;
constexpr double longest_in_widths = 10;
constexpr double most_in_a_row = 16;
/// In place of the first, for one of many facets, which need not be divided.
constexpr double facet_share = 1.5;

/// Of the gap.
constexpr double most_sagitta = 1.0 / 3;
/// In radii of curvature: where refinement stops in a gap that closes, and in one that does not.
constexpr double shortest_at_contact = 0.2;
constexpr double shortest_in_gap = 0.005;
/// Along a straight line of contact, edges need no curving.
constexpr double shortest_along_line = 0.45;

/// Whether a curved surface can touch another only along a straight line.
bool touch_along_line(const geometry::Surface& curved, const geometry::Surface& other) {
  const auto is_extruded = [](const geometry::Surface& surface) {
    return surface.solid->form().sweep == geometry::Form::Sweep::extruded;
  };
  const auto axis = [](const geometry::Surface& surface) {
    return surface.solid->placement().turn * Vec3{0, 0, 1};
  };
  return is_extruded(curved) &&
         (other.planar() || (is_extruded(other) && norm(cross(axis(curved), axis(other))) < 1e-9));
}

/// Pairs of faces that share a node.
std::set<std::pair<int, int>> neighbours_of(const Shell& shell) {
  std::vector<std::vector<int>> faces_at(shell.points().size());
  std::set<std::pair<int, int>> pairs;
  for (const auto& [nodes, face] : shell.triangles()) {
    for (const int node : nodes) {
      if (std::ranges::count(faces_at[node], face) > 0) continue;
      for (const int other : faces_at[node]) pairs.insert(std::minmax(face, other));
      faces_at[node].push_back(face);
    }
  }
  return pairs;
}

double shortest_where_touching(const geometry::Surface& a, const geometry::Surface& b) {
  return touch_along_line(a, b) ? shortest_along_line : shortest_at_contact;
}

}  // namespace

std::vector<Spot> spots_for_features(const Shell& shell) {
  struct Border {
    std::vector<const Shell::Edge*> edges;
    double length = 0;
    Box3 box;
  };
  std::vector<Border> borders(shell.faces().size());
  for (const Shell::Edge& edge : shell.edges()) {
    const auto face_of = [&](int triangle) { return shell.triangles()[triangle].face; };
    for (const int triangle : edge.triangles) {
      Border& border = borders[face_of(triangle)];
      for (const int node : edge.nodes) border.box.add(shell.points()[node]);
      if (std::ranges::count(edge.triangles, face_of(triangle), face_of) > 1) continue;
      border.edges.push_back(&edge);
      border.length += shell.length(edge);
    }
  }
  std::vector<Spot> spots;
  for (std::size_t face = 0; face < borders.size(); ++face) {
    const auto& [edges, perimeter, box] = borders[face];
    const double width = 2 * shell.faces()[face].area / perimeter;
    const model3d::Source& source = shell.faces()[face].sources.front();
    const bool is_facet = shell.assembly().solids[source.solid].patch(source.patch).is_facet;
    const double length = std::clamp(longest_in_widths * width, box.diagonal() / most_in_a_row,
                                     (is_facet ? facet_share : longest_share) * box.diagonal());
    for (const Shell::Edge* edge : edges) {
      const int pieces = static_cast<int>(std::ceil(shell.length(*edge) / length));
      for (int k = 0; k < pieces; ++k) {
        spots.push_back({lerp(shell.points()[edge->nodes[0]], shell.points()[edge->nodes[1]],
                              (k + 0.5) / pieces),
                         shell.length(*edge) / (2 * pieces), length});
      }
    }
  }
  return spots;
}

std::vector<Spot> spots_for_curvature(const Shell& shell, double turn, double least) {
  std::vector<Spot> spots;
  for (const Shell::Edge& edge : shell.edges()) {
    if (shell.turn(edge) < least) continue;
    const double own = shell.length(edge);
    const double floor =
        edge.on_curve ? own / 4 : turn * least_bend(shell.surface(edge.triangles.front()));
    const double length = std::max(own * turn / shell.turn(edge), floor);
    if (own * turn / length < least) continue;
    spots.push_back({shell.middle(edge) + edge.bulge, own / 2, length});
  }
  return spots;
}

std::vector<Spot> spots_for_gaps(const Shell& shell, double most_triangles) {
  const Box3Tree tree = shell.tree();
  const std::set<std::pair<int, int>> neighbours = neighbours_of(shell);
  double triangles = 0;
  std::vector<Spot> spots;
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    const geometry::Surface surface = shell.surface(triangle);
    if (surface.planar()) continue;
    const int face = shell.triangles()[triangle].face;
    const Vec3 center = shell.facet(triangle).center();
    const geometry::Solid::Level level = surface.level(center);
    const Vec3 top = center - level.value * level.normal;
    const double sagitta = shell.sagitta(triangle);
    const double side = shell.longest_side(triangle);
    const double bend = std::max(side * side / (8 * sagitta), least_bend(surface));
    double length = side;
    tree.find(Box3{top, top}.grown(sagitta / most_sagitta), [&](int other) {
      if (other == triangle) return false;
      const std::optional<double> t = pierce(shell.facet(other), top, level.normal);
      if (!t) return false;
      const auto [value, normal] = shell.surface(other).level(top + *t * level.normal);
      const double slope = dot(normal, level.normal);
      if (std::abs(slope) < 0.5) return false;
      const double gap = *t - value / slope;
      if (!shell.assembly().fills(shell.faces()[face].owners[gap > 0 ? 0 : 1])) return false;
      const bool closes = neighbours.contains(std::minmax(face, shell.triangles()[other].face));
      const double shortest =
          closes ? shortest_where_touching(surface, shell.surface(other)) : shortest_in_gap;
      length = std::min(length, std::max(side * std::sqrt(most_sagitta * std::abs(gap) / sagitta),
                                         bend * shortest));
      return false;
    });
    // The longest sides are about a third over what is asked for. The gap may be wider under
    // the rest of the facet, which the next trial will show.
    if (length < 0.9 * side) spots.push_back({top, side / 2, 0.75 * std::max(length, side / 3)});
    if (length < side / 3) triangles += std::pow(side / length, 2);
    if (triangles > most_triangles) {
      throw Failure("a narrow gap between curved surfaces would need too many elements", top);
    }
  }
  return spots;
}

}  // namespace denkai::mesh3d
