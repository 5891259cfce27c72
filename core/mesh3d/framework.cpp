#include "core/mesh3d/framework.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/geometry/bodies.h"
#include "core/geometry/polyhedron.h"

namespace denkai::mesh3d {
namespace {

using geometry::Edges;
using geometry::Parabola;
using geometry::Triangles;
using geometry::Vec3;
using model3d::Assembly;
using model3d::Source;

/// In radians. A line that turns by more at a node has a corner there: between curved edges, and
/// round a patch of facets.
constexpr double least_corner = 0.1;
constexpr double least_corner_of_facets = 0.45;

/// The triangles of all solids, each once.
struct Heap {
  Triangles triangles;
  std::vector<std::vector<Source>> sources;
  std::vector<bool> touched;
  std::vector<int> tips;
};

class Collector {
 public:
  explicit Collector(const Assembly& assembly) : assembly_(assembly) {}

  Heap run() && {
    for (int s = 0; s < std::ssize(assembly_.solids); ++s) {
      if (is_drawn(assembly_, s)) continue;
      const geometry::Solid& solid = assembly_.solids[s];
      const geometry::Polyhedron& polyhedron = *solid.form().polyhedron;
      for (int t = 0; t < polyhedron.triangles().size(); ++t) {
        add(polyhedron.triangles()[t].placed(solid.placement()), {s, polyhedron.patch_of(t)},
            assembly_.contacts[s][t]);
      }
      for (const geometry::Solid::Tip& tip : solid.tips()) heap_.tips.push_back(node_at(tip.point));
    }
    return std::move(heap_);
  }

 private:
  int node_at(Vec3 p) {
    const auto [entry, is_new] = nodes_.try_emplace({p.x, p.y, p.z}, nodes_.size());
    if (is_new) heap_.triangles.nodes.push_back(p);
    return entry->second;
  }

  void add(const geometry::Triangle& triangle, Source source, bool touched) {
    std::array<int, 3> corners{};
    for (int k = 0; k < 3; ++k) corners[k] = node_at(triangle.corners[k]);
    std::array<int, 3> key = corners;
    std::ranges::sort(key);
    const auto [entry, is_new] = numbers_.try_emplace(key, numbers_.size());
    const int t = entry->second;
    if (is_new) {
      heap_.triangles.corners.push_back(corners);
      heap_.triangles.bulges.push_back(triangle.bulges);
      heap_.sources.emplace_back();
      heap_.touched.push_back(false);
    }
    source.reversed = dot(triangle.vector_area(), heap_.triangles[t].vector_area()) < 0;
    heap_.sources[t].push_back(source);
    if (touched) heap_.touched[t] = true;
  }

  const Assembly& assembly_;
  Heap heap_;
  std::map<std::array<double, 3>, int> nodes_;
  std::map<std::array<int, 3>, int> numbers_;
};

/// The triangles of each face: all that lie on the same patches, and that no third one divides.
std::vector<std::vector<int>> faces_of(const Heap& heap) {
  DisjointSets sets(heap.triangles.size());
  for (const Edges::Edge edge : Edges(heap.triangles.corners)) {
    if (edge.size() == 2 && heap.sources[edge[0].triangle] == heap.sources[edge[1].triangle]) {
      sets.join(edge[0].triangle, edge[1].triangle);
    }
  }
  std::vector<std::vector<int>> faces;
  for (int t = 0; const int face : geometry::numbered(sets, heap.triangles.size())) {
    if (face == std::ssize(faces)) faces.emplace_back();
    faces[face].push_back(t++);
  }
  return faces;
}

/// The topmost solid round a face, which no other surface meets.
int topmost_round(const Assembly& assembly, const Face& face) {
  for (int solid = static_cast<int>(assembly.solids.size()) - 1; solid >= 0; --solid) {
    if (std::ranges::count(face.sources, solid, &Source::solid) == 0 &&
        assembly.solids[solid].contains(face.point)) {
      return solid;
    }
  }
  return -1;
}

/// Adds the panels, and returns their triangles, each with its panel for its face.
Triangles add_panels(const Assembly& assembly, const Heap& heap, Framework& framework) {
  Triangles kept{heap.triangles.nodes};
  for (const std::vector<int>& members : faces_of(heap)) {
    Framework::Panel panel{{.sources = heap.sources[members[0]]}};
    const geometry::Triangle widest = heap.triangles[std::ranges::max(
        members, {}, [&](int t) { return heap.triangles[t].width(); })];
    panel.face.point = widest.at(geometry::Triangle::middle);
    panel.is_cut = std::ranges::any_of(members, [&](int t) { return heap.touched[t]; });
    if (!panel.is_cut && !settle(assembly, topmost_round(assembly, panel.face), panel.face))
      continue;
    const geometry::Surface surface = assembly.surface(panel.face.sources.front());
    panel.planar = surface.planar();
    const bool reversed = dot(surface.level(panel.face.point).normal, widest.vector_area()) < 0;
    for (const int t : members) {
      const geometry::Triangle own = heap.triangles[t];
      if (panel.is_cut && !(panel.planar && own.straight())) {
        throw SolveError(fmt::format(
            "{} cannot be meshed: another surface meets it near {} without sharing its nodes, and "
            "curved triangles cannot be cut",
            assembly.describe(panel.face.sources.front().solid),
            assembly.quote(own.at(geometry::Triangle::middle))));
      }
      panel.face.area += own.area();
      kept.corners.push_back(heap.triangles.corners[t]);
      kept.bulges.push_back(own.bulges);
      kept.faces.push_back(framework.panels.size());
      if (reversed) kept.turn_over(kept.size() - 1);
      if (!panel.planar) panel.triangles.push_back(kept.corners.back());
    }
    framework.panels.push_back(std::move(panel));
  }
  return kept;
}

/// Strings the edges between panels into bars.
class Stringer {
 public:
  Stringer(const Assembly& assembly, const Triangles& triangles, Framework& framework)
      : assembly_(assembly), framework_(framework), links_at_(triangles.nodes.size()) {
    for (const Edges::Edge edge : Edges(triangles.corners)) {
      const auto panel = [&](const Edges::Side& side) {
        return static_cast<int>(triangles.faces[side.triangle]);
      };
      if (edge.size() == 2 && panel(edge[0]) == panel(edge[1])) continue;
      for (const int node : edge[0].nodes) links_at_[node].push_back(std::ssize(links_));
      Link& link =
          links_.emplace_back(Link{edge[0].nodes, triangles.bulges[edge[0].triangle][edge[0].k]});
      for (const Edges::Side& side : edge) link.sides.emplace_back(panel(side), side.forward);
      std::ranges::sort(link.sides);
    }
  }

  void run() {
    for (const bool closed : {false, true}) {
      for (int node = 0; node < std::ssize(links_at_); ++node) {
        if (links_at_[node].empty() || (!closed && !is_corner(node))) continue;
        for (const int link : links_at_[node]) {
          if (!links_[link].taken) follow(node, link);
        }
      }
    }
  }

 private:
  struct Link {
    std::array<int, 2> nodes{};
    Vec3 bulge;
    /// Each panel on it, and whether that lies to its left.
    std::vector<std::pair<int, bool>> sides;
    bool taken = false;

    [[nodiscard]] int beyond(int node) const { return nodes[0] + nodes[1] - node; }
  };

  [[nodiscard]] Parabola leaving(int node, const Link& link) const {
    return {framework_.points[node], framework_.points[link.beyond(node)], link.bulge};
  }
  /// Whether it is a side of a polygon that stands for a curve.
  [[nodiscard]] bool is_chord(const Link& link) const {
    bool curved = false;
    for (const auto& [index, left] : link.sides) {
      const Framework::Panel& panel = framework_.panels[index];
      if (panel.is_cut) return false;
      curved = curved || !panel.planar;
    }
    return curved;
  }

  /// Corners between straight edges are found later, as a whole line tells them better.
  [[nodiscard]] bool is_corner(int node) const {
    if (links_at_[node].size() != 2) return true;
    const Link& a = links_[links_at_[node][0]];
    const Link& b = links_[links_at_[node][1]];
    if (!std::ranges::equal(a.sides, b.sides, {}, &std::pair<int, bool>::first,
                            &std::pair<int, bool>::first)) {
      return true;
    }
    const double turn = angle_between(-leaving(node, a).velocity(0), leaving(node, b).velocity(0));
    if ((a.bulge == Vec3{}) != (b.bulge == Vec3{}) && !is_chord(a)) return true;
    return turn > (is_chord(a) && a.bulge == Vec3{} ? least_corner_of_facets : least_corner);
  }

  void follow(int start, int first) {
    Framework::Bar bar{{start}};
    for (int link = first; !links_[link].taken;) {
      links_[link].taken = true;
      const int node = links_[link].beyond(bar.nodes.back());
      bar.nodes.push_back(node);
      bar.bulges.push_back(links_[link].bulge);
      if (is_corner(node)) break;
      link = links_at_[node][0] + links_at_[node][1] - link;
    }
    const Link& link = links_[first];
    std::vector<std::pair<int, bool>> sides = link.sides;
    for (auto& [panel, left] : sides) left = left == (link.nodes[0] == start);
    bar.straight = std::ranges::count(bar.bulges, Vec3{}) == bar.edges();
    if (bar.straight && !is_chord(link)) return add_straight(bar.nodes, sides);
    bar.straight = bar.straight && farthest_of(bar.nodes).second <= assembly_.tolerance;
    add(std::move(bar), sides);
  }

  /// From the line between the ends: its place among them, and its distance.
  [[nodiscard]] std::pair<int, double> farthest_of(std::span<const int> nodes) const {
    const Parabola chord{framework_.points[nodes.front()], framework_.points[nodes.back()]};
    std::pair<int, double> farthest{0, 0};
    for (int k = 1; k + 1 < std::ssize(nodes); ++k) {
      const Vec3 p = framework_.points[nodes[k]];
      const double gap = distance(p, chord.nearest(p));
      if (gap > farthest.second) farthest = {k, gap};
    }
    return farthest;
  }

  /// By Douglas and Peucker's method. The rim of a sheet has no second plane to keep it straight.
  void add_straight(std::span<const int> nodes, const std::vector<std::pair<int, bool>>& sides) {
    double margin = assembly_.tolerance / 4;
    const geometry::Form& form =
        assembly_.solids[framework_.panels[sides[0].first].face.sources[0].solid].form();
    if (sides.size() == 1 && !framework_.panels[sides[0].first].is_cut) {
      margin = std::max(margin, form.slack);
    }
    const auto [k, gap] = farthest_of(nodes);
    if (gap <= margin) {
      return add({{nodes.begin(), nodes.end()}, std::vector<Vec3>(nodes.size() - 1)}, sides);
    }
    add_straight(nodes.first(k + 1), sides);
    add_straight(nodes.subspan(k), sides);
  }

  void add(Framework::Bar bar, const std::vector<std::pair<int, bool>>& sides) {
    for (const auto& [panel, left] : sides) {
      framework_.panels[panel].borders.emplace_back(framework_.bars.size(), left);
      bar.panels.push_back(panel);
    }
    framework_.bars.push_back(std::move(bar));
  }

  const Assembly& assembly_;
  Framework& framework_;
  std::vector<Link> links_;
  std::vector<std::vector<int>> links_at_;
};

/// A panel that is cut is drawn without its slits, so what stands on those must be cut too. Says if
/// that added any.
bool spread_contacts(Heap& heap) {
  std::vector<int> face_of(heap.triangles.size());
  std::set<int> cut;
  for (int face = 0; const std::vector<int>& members : faces_of(heap)) {
    for (const int t : members) {
      face_of[t] = face;
      if (heap.touched[t]) cut.insert(face);
    }
    ++face;
  }
  bool spread = false;
  for (const Edges::Edge edge : Edges(heap.triangles.corners)) {
    const auto face = [&](const Edges::Side& side) { return face_of[side.triangle]; };
    const auto is_slit = [&](const Edges::Side& side) {
      return cut.contains(face(side)) && std::ranges::count(edge, face(side), face) > 1;
    };
    if (std::ranges::none_of(edge, is_slit)) continue;
    for (const Edges::Side& side : edge) {
      spread = spread || !cut.contains(face(side));
      heap.touched[side.triangle] = true;
    }
  }
  return spread;
}

}  // namespace

Vec3 Framework::point_on(const Bar& bar, double t) const {
  const int k = std::min(static_cast<int>(t), bar.edges() - 1);
  return Parabola{points[bar.nodes[k]], points[bar.nodes[k + 1]], bar.bulges[k]}.at(t - k);
}

bool Framework::is_shared(const Bar& bar) const {
  return std::ranges::any_of(bar.panels, [&](int panel) { return panels[panel].is_cut; });
}

bool is_drawn(const Assembly& assembly, int solid) {
  const geometry::Form& form = assembly.solids[solid].form();
  const std::vector<bool>& contacts = assembly.contacts[solid];
  return !form.polyhedron || (form.step && std::ranges::count(contacts, true) > 0);
}

Framework make_framework(const Assembly& assembly) {
  Heap heap = Collector(assembly).run();
  while (spread_contacts(heap)) {
  }
  Framework framework{.points = heap.triangles.nodes, .tips = heap.tips};
  const Triangles kept = add_panels(assembly, heap, framework);
  Stringer(assembly, kept, framework).run();
  return framework;
}

}  // namespace denkai::mesh3d
