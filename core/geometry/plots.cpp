#include "core/geometry/plots.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/disjoint_sets.h"
#include "core/geometry/bisection.h"
#include "core/geometry/layout.h"

namespace denkai::geometry {
namespace {

/// The direction from a curve's start to where it is `reach` away. Unlike its tangent, this tells
/// apart curves that leave a point side by side.
double bearing(const Curve& curve, double reach) {
  const auto near = [&](double t) { return distance(curve.at(t), curve.start()) < reach; };
  const double t = curve.straight() ? 1 : bisect(0, 0.5, near);
  return angle_between({1, 0}, curve.at(t) - curve.start());
}

}  // namespace

Plots::Plots(const std::vector<Curve>& curves, double tolerance, const std::stop_token& stop)
    : arrangement_(arrange({sheet(curves)}, {}, tolerance, stop)),
      next_(2 * arrangement_.edges.size()),
      plots_(next_.size()) {
  link_sides();
  std::vector<Fence> all = walk();
  std::ranges::stable_sort(all, {}, &Fence::area);

  // The least of each part's fences runs round its outside.
  std::map<int, Fence> outsides;
  for (Fence& fence : all) {
    if (outsides.try_emplace(fence.part, fence).second) continue;
    for (const int side : fence.sides) plots_[side] = count();
    fences_.push_back(std::move(fence));
  }
  for (const auto& [part, fence] : outsides) {
    const int plot = around(curve(fence.sides.front()).at(0.5), part);
    for (const int side : fence.sides) plots_[side] = plot;
  }
}

Curve Plots::curve(int side) const {
  const Curve& forward = arrangement_.edges[edge_of(side)].curve;
  return side_of(side) == 0 ? forward : forward.reversed();
}

void Plots::link_sides() {
  std::vector<std::vector<int>> leaving(arrangement_.vertices.size());
  for (int e = 0; e < std::ssize(arrangement_.edges); ++e) {
    leaving[arrangement_.edges[e].from].push_back(face_of(e, 0));
    leaving[arrangement_.edges[e].to].push_back(face_of(e, 1));
  }
  for (std::vector<int>& sides : leaving) {
    if (sides.size() > 2) {
      double reach = Box::far;
      for (const int side : sides) {
        reach = std::min(reach, distance(curve(side).start(), curve(side).at(0.5)) / 2);
      }
      std::map<int, double> bearings;
      for (const int side : sides) bearings[side] = bearing(curve(side), reach);
      std::ranges::sort(sides, {}, [&](int side) { return bearings.at(side); });
    }
    for (std::size_t i = 0; i < sides.size(); ++i) {
      next_[twin_of(sides[(i + 1) % sides.size()])] = sides[i];
    }
  }
}

std::vector<Plots::Fence> Plots::walk() const {
  DisjointSets parts(static_cast<int>(arrangement_.vertices.size()));
  for (const Arrangement::Edge& edge : arrangement_.edges) parts.join(edge.from, edge.to);

  std::vector<Fence> all;
  std::vector<bool> seen(next_.size());
  for (int first = 0; first < std::ssize(next_); ++first) {
    if (seen[first]) continue;
    Fence& fence = all.emplace_back();
    fence.part = parts.find(arrangement_.edges[edge_of(first)].from);
    const Vec2 origin = curve(first).start();
    for (int side = first; !seen[side]; side = next_[side]) {
      seen[side] = true;
      fence.sides.push_back(side);
      fence.area += curve(side).placed({1, 0}, -origin).swept_area();
      fence.box.add(curve(side).bounds());
    }
  }
  return all;
}

int Plots::around(Vec2 p, int skipped_part) const {
  for (int plot = 0; plot < count(); ++plot) {
    const Fence& fence = fences_[plot];
    if (fence.part == skipped_part || !fence.box.meets({p, p})) continue;
    int crossings = 0;
    for (const int side : fence.sides) {
      crossings += arrangement_.edges[edge_of(side)].curve.ray_crossings(p);
    }
    if (crossings % 2 == 1) return plot;
  }
  return -1;
}

int Plots::at(Vec2 p) const { return around(p, -1); }

std::vector<bool> Plots::odd() const {
  const auto item = [&](int plot) { return plot < 0 ? count() : plot; };
  DisjointSets signs(count() + 1);
  for (int e = 0; e < std::ssize(arrangement_.edges); ++e) {
    const bool single = arrangement_.edges[e].sources.size() % 2 == 1;
    signs.join(item(beside(e, 0)), item(beside(e, 1)), single ? -1 : 1);
  }
  std::vector<bool> chosen(count());
  for (int plot = 0; plot < count(); ++plot) chosen[plot] = signs.sign(plot) != signs.sign(count());
  return chosen;
}

std::vector<Plots::Loop> Plots::loops(const std::vector<bool>& chosen) const {
  const auto inside = [&](int side) { return plots_[side] >= 0 && chosen[plots_[side]]; };
  std::vector<Loop> found;
  std::vector<bool> seen(next_.size());
  for (int first = 0; first < std::ssize(next_); ++first) {
    if (seen[first] || !inside(first) || inside(twin_of(first))) continue;
    Loop& loop = found.emplace_back();
    for (int side = first; !seen[side];) {
      seen[side] = true;
      loop.push_back(curve(side));
      side = next_[side];
      while (inside(twin_of(side))) side = next_[twin_of(side)];
    }
  }
  return found;
}

Figure Plots::figure(const std::vector<bool>& chosen) const {
  Figure area{.may_touch = true};
  for (const Loop& loop : loops(chosen)) {
    for (const Curve& piece : loop) area.strokes.push_back({piece, ""});
  }
  return area;
}

}  // namespace denkai::geometry
