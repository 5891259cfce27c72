#include "core/grid/features.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/disjoint_sets.h"
#include "core/model/corners.h"

namespace denkai::grid {
namespace {

using Edge = geometry::Layout::Edge;

double size_of(const Edge& edge) {
  if (edge.guide) return geometry::Box::far;
  if (edge.curve.straight()) return edge.curve.length();
  const geometry::Conic& conic = edge.curve.conic();
  const auto [shorter, longer] = std::minmax({norm(conic.a), norm(conic.b)});
  return std::min(edge.curve.length(), shorter * shorter / longer);
}

std::vector<geometry::Box> find_bodies(const geometry::Layout& layout) {
  DisjointSets vertices(static_cast<int>(layout.vertices.size()));
  for (const Edge& edge : layout.edges) {
    if (!edge.guide && !edge.on_axis) vertices.join(edge.from, edge.to);
  }
  std::map<int, geometry::Box> boxes;
  for (const Edge& edge : layout.edges) {
    if (!edge.guide && !edge.on_axis) boxes[vertices.find(edge.from)].add(edge.curve.bounds());
  }
  std::vector<geometry::Box> bodies;
  bodies.reserve(boxes.size());
  for (const auto& [vertex, box] : boxes) bodies.push_back(box);
  return bodies;
}

}  // namespace

Features::Features(const model::Model& model)
    : layout_(model.device.layout),
      axisymmetric_(model.device.axisymmetric),
      bodies_(find_bodies(layout_)) {
  std::ranges::transform(layout_.edges, std::back_inserter(sizes_), size_of);
  for (const model::Corner& corner :
       find_corners(model.device, model.conditions, model.device.coefficients, model.mesh)) {
    if (!corner.jump && !corner.cusp && corner.strength == 0) continue;
    singularities_.push_back(
        {corner.point, corner.jump, corner.field_unbounded(),
         corner.field_unbounded() ? clearance(corner.point) : geometry::Box::far});
    if (corner.jump) jumps_.push_back(corner.point);
    if (corner.strength > 0) exponent_ = std::min(exponent_, corner.exponent);
    if (corner.jump || corner.cusp) exponent_ = std::min(exponent_, 0.5);
  }
}

/// The next edge on is spared for the sake of a thin plate, whose far face is no neighbour.
double Features::clearance(Vec2 corner) const {
  std::set<int> own;
  for (const Edge& edge : layout_.edges) {
    const double apart =
        std::min(distance(edge.curve.start(), corner), distance(edge.curve.end(), corner));
    if (apart <= layout_.tolerance) own.insert({edge.from, edge.to});
  }
  double least = geometry::Box::far;
  for (const Edge& edge : layout_.edges) {
    if (edge.guide || own.contains(edge.from) || own.contains(edge.to) ||
        !edge.curve.bounds().grown(least).meets({corner, corner})) {
      continue;
    }
    least = std::min(least, edge.curve.distance_to(corner));
  }
  return least;
}

double Features::order(double step) const {
  const auto is_pinched = [&](const Singularity& corner) { return corner.clearance < step; };
  if (!small_bodies(step).empty() || std::ranges::any_of(singularities_, is_pinched)) return 0;
  // A plate that is thinner than a cell acts as a sheet, whose tip has the exponent 1/2.
  return 2 * std::min(exponent_, std::ranges::min(sizes_) < step ? 0.5 : 1);
}

std::vector<geometry::Box> Features::small_bodies(double step) const {
  std::vector<geometry::Box> small;
  std::ranges::copy_if(bodies_, std::back_inserter(small),
                       [&](const geometry::Box& body) { return body.diagonal() < 3 * step; });
  for (const Edge& edge : layout_.edges) {
    const geometry::Box box = edge.curve.bounds();
    const bool is_wire = axisymmetric_ && !edge.guide && !edge.on_axis && box.high.y > box.low.y;
    if (is_wire && box.high.x < 1.5 * step) small.push_back(box);
  }
  return small;
}

bool Features::has_fine_outline(const std::vector<bool>& regions, double step) const {
  for (int edge = 0; edge < std::ssize(sizes_); ++edge) {
    if (sizes_[edge] >= step) continue;
    const int left = geometry::face_of(edge, 0);
    const int right = geometry::twin_of(left);
    if (layout_.in_domain(left) && layout_.in_domain(right) &&
        regions[layout_.owner(left)] != regions[layout_.owner(right)]) {
      return true;
    }
  }
  return false;
}

Trouble Features::survey(const std::function<double(Vec2)>& distance_from,
                         const std::function<bool(int)>& is_near, double step, double reach) const {
  Trouble trouble;
  const auto note = [&](double length) {
    trouble.rough = true;
    trouble.length = std::min(trouble.length.value_or(length), std::max(length, layout_.tolerance));
  };
  for (const Singularity& corner : singularities_) {
    const double apart = distance_from(corner.point);
    if (apart >= reach) continue;
    trouble.rough = true;
    trouble.jump |= corner.jump;
    if (corner.unbounded) note(std::max(apart, layout_.tolerance));
  }
  for (int edge = 0; edge < std::ssize(sizes_); ++edge) {
    if (sizes_[edge] < 2 * step && is_near(edge)) note(sizes_[edge]);
  }
  return trouble;
}

Trouble Features::near(Vec2 point, double step, double reach) const {
  return survey([&](Vec2 other) { return distance(point, other); },
                [&](int edge) { return layout_.edges[edge].curve.distance_to(point) < reach; },
                step, reach);
}

Trouble Features::along(const std::vector<bool>& faces, double step, double reach) const {
  const auto is_chosen = [&](int edge) {
    return faces[geometry::face_of(edge, 0)] || faces[geometry::face_of(edge, 1)];
  };
  const auto distance_from = [&](Vec2 point) {
    double least = geometry::Box::far;
    for (int edge = 0; edge < std::ssize(sizes_); ++edge) {
      if (is_chosen(edge)) least = std::min(least, layout_.edges[edge].curve.distance_to(point));
    }
    return least;
  };
  const auto is_near = [&](int edge) {
    return is_chosen(edge) || distance_from(layout_.edges[edge].curve.start()) < reach;
  };
  return survey(distance_from, is_near, step, reach);
}

}  // namespace denkai::grid
