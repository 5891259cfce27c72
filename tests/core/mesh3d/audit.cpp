#include "tests/core/mesh3d/audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "core/geometry/box3_tree.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Box3;
using geometry::Solid;
using geometry::Vec3;
using mesh3d::Mesh;
using model3d::Assembly;
using model3d::Facet;
using model3d::Pane;
using model3d::Source;
using Triple = std::array<int, 3>;

/// The same for any rotation, but not for a reflection.
Triple cycled(Triple nodes) {
  std::ranges::rotate(nodes, std::ranges::min_element(nodes));
  return nodes;
}

Triple reflected(const Triple& nodes) { return cycled({nodes[0], nodes[2], nodes[1]}); }

/// Of each edge's middle, along the normal.
std::array<double, 3> levels_of(const Assembly& assembly, const Mesh& mesh, const Facet& facet) {
  const geometry::Surface surface = assembly.surface(mesh.skin.panes()[facet.pane].sources[0]);
  std::array<double, 3> levels{};
  for (int k = 0; k < 3; ++k) {
    levels[k] = surface.level(lerp(facet.corners[k], facet.corners[(k + 1) % 3], 0.5)).value;
  }
  return levels;
}

class Auditor {
 public:
  Auditor(const Assembly& assembly, const Mesh& mesh) : assembly_(assembly), mesh_(mesh) {
    for (std::size_t k = assembly.unbounded() ? 1 : 0; k < assembly.solids.size(); ++k) {
      device_.add(assembly.solids[k].bounds());
    }
  }

  void check_conformity() const {
    // The region in front of each facet.
    std::map<Triple, int> fronts;
    std::set<int> used;
    for (int t = 0; t < std::ssize(mesh_.tetrahedra); ++t) {
      const Vec3 where = shape_of(mesh_, t).center();
      require(shape_of(mesh_, t).volume() > 0, "a tetrahedron is inverted", where);
      require(assembly_.fills(mesh_.regions[t]), "a tetrahedron is outside the domain", where);
      const std::array<int, 4>& nodes = mesh_.tetrahedra[t];
      used.insert(nodes.begin(), nodes.end());
      for (const auto [a, b, c] : geometry::facet_corners) {
        require(fronts.emplace(cycled({nodes[a], nodes[b], nodes[c]}), mesh_.regions[t]).second,
                "tetrahedra overlap", where);
      }
    }
    require(used.size() == mesh_.points.size(), "a node is not used", {});
    for (const Facet& facet : mesh_.skin.facets()) {
      for (const int side : {0, 1}) {
        const int owner = mesh_.skin.panes()[facet.pane].owners[side];
        const auto front = fronts.extract(side == 0 ? cycled(facet.nodes) : reflected(facet.nodes));
        require(assembly_.fills(owner) ? front && front.mapped() == owner : !front,
                "a facet's owner is not its tetrahedron's", facet.center());
      }
    }
    for (const auto& [nodes, region] : fronts) {
      const auto back = fronts.find(reflected(nodes));
      require(back != fronts.end() && back->second == region, "the skin has a hole",
              mesh_.points[nodes[0]]);
    }
  }

  void check_sources() const {
    for (const Facet& facet : mesh_.skin.facets()) {
      for (const auto& [solid, patch, reversed] : mesh_.skin.panes()[facet.pane].sources) {
        const Solid& own = assembly_.solids[solid];
        for (int k = 0; k < 3; ++k) {
          const Vec3 p = facet.corners[k];
          require(p == mesh_.points[facet.nodes[k]], "a facet is not at its nodes", p);
          require(own.distance_to(patch, p) < 1e-5 * assembly_.size, "a node is off its patch", p);
        }
        require((dot(own.level(patch, facet.center()).normal, facet.vector_area()) < 0) == reversed,
                "a facet faces the wrong way", facet.center());
      }
    }
  }

  /// Points that are farther from all surfaces than any facet strays lie in their owner's region.
  /// All of them, near or far, measure the volumes.
  void check_owners() {
    std::vector<geometry::Box3Tree::Item> items;
    for (int t = 0; t < std::ssize(mesh_.tetrahedra); ++t) {
      items.push_back({.index = t});
      for (const Vec3 p : shape_of(mesh_, t).corners) items.back().box.add(p);
    }
    const geometry::Box3Tree tree(items);
    const std::vector<double> strays = strays_by_solid();
    constexpr int samples = 4000;
    std::vector<int> hits(assembly_.solids.size());
    for (int k = 0; k < samples; ++k) {
      const Vec3 p = point_in(device_);
      const int owner = assembly_.fills(assembly_.owner_at(p)) ? assembly_.owner_at(p) : -1;
      if (owner >= 0) ++hits[owner];
      int region = -1;
      tree.find({p, p}, [&](int t) {
        if (std::ranges::min(shape_of(mesh_, t).barycentric(p)) < 0) return false;
        require(region < 0, "two tetrahedra hold one point", p);
        region = mesh_.regions[t];
        return false;
      });
      bool excused = region == owner;
      for (std::size_t solid = 0; solid < strays.size() && !excused; ++solid) {
        excused = assembly_.solids[solid].distance_to(p) < strays[solid];
      }
      require(excused, "a point is in the wrong region", p);
    }
    const Vec3 span = device_.high - device_.low;
    const double each = span.x * span.y * span.z / samples;
    const std::vector<double> volumes = volumes_of(assembly_, mesh_);
    for (std::size_t region = assembly_.unbounded() ? 1 : 0; region < hits.size(); ++region) {
      // Five standard deviations of the count.
      require(std::abs(volumes[region] - each * hits[region]) <=
                  5 * each * (std::sqrt(hits[region]) + 2),
              "a region has the wrong volume", assembly_.solids[region].bounds().center());
    }
  }

  /// Where a patch is to be seen, there is a facet close by, of a pane with it and the right
  /// owners.
  void check_completeness() {
    for (int solid = 0; solid < std::ssize(assembly_.solids); ++solid) {
      const Solid& own = assembly_.solids[solid];
      for (int k = 0; k < 60; ++k) {
        const int patch = random_.below(own.patches());
        Vec3 p = point_in(own.bounds());
        const auto [value, normal] = own.level(patch, p);
        p -= value * normal;
        if (own.distance_to(patch, p) < assembly_.tolerance) check_seen(solid, patch, p);
      }
    }
  }

 private:
  void require(bool truth, const char* fault, Vec3 where) const {
    if (!truth) throw std::logic_error(fmt::format("{} at {}", fault, assembly_.quote(where)));
  }

  Vec3 point_in(const Box3& box) {
    Vec3 p;
    for (int axis = 0; axis < 3; ++axis) p[axis] = random_.between(box.low[axis], box.high[axis]);
    return p;
  }

  /// At a facet's centre, it is 4/3 of the mean at its edges' middles.
  [[nodiscard]] std::vector<double> strays_by_solid() const {
    std::vector<double> strays(assembly_.solids.size());
    for (const Facet& facet : mesh_.skin.facets()) {
      double& stray = strays[mesh_.skin.panes()[facet.pane].sources[0].solid];
      for (const double level : levels_of(assembly_, mesh_, facet)) {
        stray = std::max(stray, 1.5 * std::abs(level));
      }
    }
    return strays;
  }

  void check_seen(int solid, int patch, Vec3 p) const {
    const Vec3 nudge = 1e-7 * assembly_.size * assembly_.solids[solid].level(patch, p).normal;
    // A line drawn round a patch's edge would leave the point on it, and its owners in doubt.
    for (int other = 0; other < assembly_.solids[solid].patches(); ++other) {
      if (other != patch && assembly_.solids[solid].distance_to(other, p) < 10 * norm(nudge))
        return;
    }
    // Nor may the nudge cross the narrow end of a gap between tangent surfaces.
    for (const Solid& other : assembly_.solids) {
      const double gap = other.distance_to(p);
      if (gap > 1e-13 * assembly_.size && gap < 2 * norm(nudge)) return;
    }
    const std::array owners{assembly_.owner_at(p + nudge), assembly_.owner_at(p - nudge)};
    if (!assembly_.fills(owners[0]) && !assembly_.fills(owners[1])) return;
    for (int later = solid + 1; later < std::ssize(assembly_.solids); ++later) {
      const Solid& over = assembly_.solids[later];
      if (over.contains(p + nudge) && over.contains(p - nudge)) return;
    }
    const auto fits = [&](const Facet& facet) {
      const Pane& pane = mesh_.skin.panes()[facet.pane];
      const auto has = [&](bool reversed) {
        return std::ranges::count(pane.sources, Source{solid, patch, reversed}) > 0 &&
               pane.owners == (reversed ? std::array{owners[1], owners[0]} : owners);
      };
      const auto& [a, b, c] = facet.corners;
      return distance(p, facet.center()) <
                 std::max({distance(a, b), distance(b, c), distance(c, a)}) &&
             (has(false) || has(true));
    };
    require(std::ranges::any_of(mesh_.skin.facets(), fits), "the skin lacks a surface", p);
  }

  const Assembly& assembly_;
  const Mesh& mesh_;
  Box3 device_;
  Random random_{1};
};

/// The quadratic map's least Jacobian at the nodes of order 4.
double least_jacobian(const geometry::Tetrahedron& shape, const std::array<Vec3, 6>& bulges) {
  double least = geometry::Box::far;
  for (int code = 0; code < 125; ++code) {
    const std::array at{code % 5, code / 5 % 5, code / 25, 4 - code % 5 - code / 5 % 5 - code / 25};
    if (at[3] < 0) continue;
    geometry::Tetrahedron slopes = shape;
    for (int edge = 0; edge < 6; ++edge) {
      const auto [i, j] = geometry::edge_corners[edge];
      slopes.corners[i] += at[j] * bulges[edge];
      slopes.corners[j] += at[i] * bulges[edge];
    }
    least = std::min(least, slopes.volume());
  }
  return least;
}

/// The nodes of the facets round each place where a curved surface is tangent to another solid's.
std::set<int> nodes_in_cusps(const Assembly& assembly, const Mesh& mesh) {
  std::vector<std::set<Source>> sources(mesh.points.size());
  for (const Facet& facet : mesh.skin.facets()) {
    for (const int node : facet.nodes)
      sources[node].insert(mesh.skin.panes()[facet.pane].sources[0]);
  }
  const auto is_contact = [&](int node) {
    const auto normal = [&](const Source& own) {
      return assembly.surface(own).level(mesh.points[node]).normal;
    };
    return std::ranges::any_of(sources[node], [&](const Source& first) {
      return !assembly.surface(first).planar() &&
             std::ranges::any_of(sources[node], [&](const Source& second) {
               return first.solid != second.solid &&
                      norm(cross(normal(first), normal(second))) < 1e-3;
             });
    });
  };
  std::set<int> nodes;
  for (const Facet& facet : mesh.skin.facets()) {
    if (std::ranges::any_of(facet.nodes, is_contact))
      nodes.insert(facet.nodes.begin(), facet.nodes.end());
  }
  return nodes;
}

}  // namespace

geometry::Tetrahedron shape_of(const Mesh& mesh, int tetrahedron) {
  const auto [a, b, c, d] = mesh.tetrahedra[tetrahedron];
  return {{mesh.points[a], mesh.points[b], mesh.points[c], mesh.points[d]}};
}

std::vector<double> volumes_of(const Assembly& assembly, const Mesh& mesh) {
  std::vector<double> volumes(assembly.solids.size());
  for (int t = 0; t < std::ssize(mesh.tetrahedra); ++t) {
    volumes[mesh.regions[t]] += shape_of(mesh, t).volume();
  }
  for (const Facet& facet : mesh.skin.facets()) {
    const auto [a, b, c] = levels_of(assembly, mesh, facet);
    const double between = norm(facet.vector_area()) * (a + b + c) / 3;
    const auto [front, back] = mesh.skin.panes()[facet.pane].owners;
    if (assembly.fills(front)) volumes[front] += between;
    if (assembly.fills(back)) volumes[back] -= between;
  }
  return volumes;
}

int inverted_by_curving(const Assembly& assembly, const Mesh& mesh) {
  std::map<std::pair<int, int>, std::vector<geometry::Surface>> surfaces;
  for (const Facet& facet : mesh.skin.facets()) {
    for (int k = 0; k < 3; ++k) {
      surfaces[std::minmax(facet.nodes[k], facet.nodes[(k + 1) % 3])].push_back(
          assembly.surface(mesh.skin.panes()[facet.pane].sources[0]));
    }
  }
  const std::set<int> in_cusps = nodes_in_cusps(assembly, mesh);
  int count = 0;
  for (int t = 0; t < std::ssize(mesh.tetrahedra); ++t) {
    if (std::ranges::any_of(mesh.tetrahedra[t], [&](int node) { return in_cusps.contains(node); }))
      continue;
    const geometry::Tetrahedron shape = shape_of(mesh, t);
    std::array<Vec3, 6> bulges;
    bool curved = false;
    for (int edge = 0; edge < 6; ++edge) {
      const auto [i, j] = geometry::edge_corners[edge];
      const auto found = surfaces.find(std::minmax(mesh.tetrahedra[t][i], mesh.tetrahedra[t][j]));
      if (found == surfaces.end()) continue;
      const Vec3 middle = lerp(shape.corners[i], shape.corners[j], 0.5);
      bulges[edge] =
          project(found->second, middle, distance(middle, shape.corners[i]) / 2) - middle;
      curved = true;
    }
    if (curved && least_jacobian(shape, bulges) <= 0) ++count;
  }
  return count;
}

::testing::AssertionResult is_sound(const Assembly& assembly, const Mesh& mesh) {
  try {
    Auditor auditor(assembly, mesh);
    auditor.check_conformity();
    auditor.check_sources();
    auditor.check_owners();
    auditor.check_completeness();
  } catch (const std::logic_error& fault) {
    return ::testing::AssertionFailure() << fault.what();
  }
  return ::testing::AssertionSuccess();
}

}  // namespace denkai::testing
