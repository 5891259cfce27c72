#include "core/mesh3d/panelling.h"

#include <set>

#include "core/mesh3d/names.h"
#include "core/mesh3d/paving.h"

namespace denkai::mesh3d {
namespace {

/// Puts a web, and triangles on the plane panels, into a triangulation.
class Joiner {
 public:
  Joiner(const Framework& framework, Web web, Triangulation& result)
      : framework_(framework), web_(std::move(web)), result_(result) {}

  /// Takes over the nodes that the booleans' faces have on the framework.
  void adopt(double reach) {
    std::vector<Box3Tree::Item> items;
    for (const auto& [nodes, middle] : result_.segments) {
      drawn_.insert(std::minmax(nodes[0], nodes[1]));
      for (const int node : nodes) {
        items.push_back({{result_.points[node], result_.points[node]}, 0, node});
      }
    }
    const Box3Tree tree(std::move(items));
    for (int index = 0; index < std::ssize(framework_.bars); ++index) {
      const Framework::Bar& bar = framework_.bars[index];
      const auto is_cut = [&](int panel) { return framework_.panels[panel].is_cut; };
      if (!framework_.is_shared(bar)) continue;
      const geometry::Parabola line{web_.point(bar.nodes.front()), web_.point(bar.nodes.back())};
      std::set<std::pair<double, int>> found;
      tree.find(line.bounds().grown(reach), [&](int node) {
        const Vec3 p = result_.points[node];
        if (distance(p, line.nearest(p)) <= reach) found.emplace(distance(p, line.from), node);
        return false;
      });
      for (const auto& [run, node] : found) {
        const Vec3 p = result_.points[node];
        if (run <= reach) {
          numbers_[bar.nodes.front()] = node;
        } else if (distance(p, line.to) <= reach) {
          numbers_[bar.nodes.back()] = node;
        } else if (!std::ranges::all_of(bar.panels, is_cut)) {
          numbers_[web_.pin(index, p)] = node;
        }
      }
    }
  }

  void add(const model3d::Assembly& assembly, const Lengths& lengths, double turn, int face) {
    web_.fit([&](Vec3 p) { return lengths.at(p); }, turn);
    std::vector<int> faces;
    for (const Framework::Panel& panel : framework_.panels) {
      faces.push_back(face);
      if (panel.is_cut) continue;
      if (panel.planar) add_plane(panel, assembly.surface(panel.face.sources[0]), lengths, face);
      ++face;
    }
    for (const auto& [nodes, panel] : web_.cells()) {
      if (panel < 0) continue;
      result_.triangles.push_back(
          {{number(nodes[0]), number(nodes[1]), number(nodes[2])}, faces[panel]});
    }
    for (int bar = 0; bar < std::ssize(framework_.bars); ++bar) add_segments(bar);
  }

 private:
  int number(int node) {
    const auto [entry, is_new] = numbers_.try_emplace(node, result_.points.size());
    if (is_new) result_.points.push_back(web_.point(node));
    return entry->second;
  }

  void add_segments(int bar) {
    const auto is_cut = [&](int panel) { return framework_.panels[panel].is_cut; };
    if (std::ranges::all_of(framework_.bars[bar].panels, is_cut)) return;
    const std::vector<Web::Station>& own = web_.stations(bar);
    for (std::size_t k = 1; k < own.size(); ++k) {
      const std::array nodes{number(own[k - 1].node), number(own[k].node)};
      if (drawn_.contains(std::minmax(nodes[0], nodes[1]))) continue;
      result_.segments.push_back({nodes, web_.point_between(bar, own[k - 1], own[k])});
    }
  }

  void add_plane(const Framework::Panel& panel, const geometry::Surface& surface,
                 const Lengths& lengths, int face) {
    const Vec3 origin = panel.face.point;
    const Vec3 normal = surface.level(origin).normal;
    const Vec3 x = perpendicular(normal);
    const Vec3 y = cross(normal, x);
    const auto point_at = [&](Vec2 place) { return origin + place.x * x + place.y * y; };
    Paving paving;
    std::vector<int> nodes;
    std::map<int, int> points;
    const auto point_for = [&](int node) {
      const auto [entry, is_new] = points.try_emplace(node, points.size());
      if (is_new) {
        const Vec3 p = web_.point(node);
        nodes.push_back(number(node));
        paving.points.push_back({dot(p - origin, x), dot(p - origin, y)});
        paving.lengths.push_back(lengths.at(p));
      }
      return entry->second;
    };
    for (const auto& [bar, left] : panel.borders) {
      const std::vector<Web::Station>& own = web_.stations(bar);
      for (std::size_t k = 1; k < own.size(); ++k) {
        const int from = point_for(own[k - 1].node);
        paving.borders.emplace_back(from, point_for(own[k].node));
      }
    }
    if (!pave(paving, [&](Vec2 place) { return lengths.at(point_at(place)); })) {
      throw Failure("the edges of a face cross", origin);
    }
    smooth(paving, static_cast<int>(nodes.size()));
    for (std::size_t k = nodes.size(); k < paving.points.size(); ++k) {
      nodes.push_back(static_cast<int>(result_.points.size()));
      result_.points.push_back(point_at(paving.points[k]));
    }
    for (const auto [i, j, k] : paving.triangles) {
      result_.triangles.push_back({{nodes[i], nodes[j], nodes[k]}, face});
    }
  }

  const Framework& framework_;
  Web web_;
  Triangulation& result_;
  /// From the web's nodes to the result's.
  std::map<int, int> numbers_;
  /// The segments that the result had at first.
  std::set<std::pair<int, int>> drawn_;
};

}  // namespace

std::vector<Face> Paneller::faces() const {
  std::vector<Face> faces;
  for (const Framework::Panel& panel : framework_.panels) {
    if (!panel.is_cut) faces.push_back(panel.face);
  }
  return faces;
}

void Paneller::add(const Lengths& lengths, double turn, int first_face, double reach,
                   Triangulation& result) {
  if (framework_.panels.empty()) return;
  if (!coarsest_ || turn != turn_) {
    turn_ = turn;
    coarsest_.emplace(assembly_, framework_);
    coarsest_->fit([&](Vec3 /*p*/) { return assembly_.size; }, turn);
  }
  Joiner joiner(framework_, *coarsest_, result);
  joiner.adopt(reach);
  joiner.add(assembly_, lengths, turn, first_face);
}

}  // namespace denkai::mesh3d
