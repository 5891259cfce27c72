#include "core/bem/space.h"

#include <algorithm>
#include <utility>

namespace denkai::bem {

using geometry::face_of;

Space::Space(std::shared_ptr<const Boundary> boundary, std::vector<Panel> panels,
             const std::set<int>& chorded)
    : boundary_(std::move(boundary)),
      panels_(std::move(panels)),
      members_(boundary_->parts().size()) {
  for (int p = 0; p < std::ssize(panels_); ++p) {
    const Panel& panel = panels_[p];
    Arc arc(boundary_->edge(panel.edge).curve, panel);
    if (chorded.contains(panel.edge)) arc = arc.chord();
    elements_.push_back({arc, panel.points, std::log(arc.radius() / device().size)});
    wholes_.push_back({p});
    for (const int which : {0, 1}) {
      const int part = boundary_->part_of(face_of(panel.edge, which));
      if (part < 0) continue;
      if (members_[part].empty() || members_[part].back().panel != p) members_[part].push_back({p});
      members_[part].back().firsts[which] = 0;
    }
  }
  int count = 0;
  for (std::vector<Member>& members : members_) {
    for (Member& member : members) {
      for (const int which : {0, 1}) {
        if (member.firsts[which] < 0) continue;
        wholes_[member.panel].firsts[which] = member.firsts[which] = count;
        sides_.push_back(side(member, which));
        count += sides_.back().points;
      }
    }
    part_starts_.push_back(count);
  }
  hush_joints();
}

void Space::hush_joints() {
  // Well inside the first node.
  const auto reach = [&](int p) { return arc(p).radius() / (2 * std::pow(panels_[p].points, 2)); };
  Vector at_vertex(device().layout.vertices.size(), geometry::Box::far);
  for (int p = 0; p < std::ssize(panels_); ++p) {
    for (const int end : {0, 1}) {
      if (!panels_[p].reaches(end)) continue;
      const int vertex = boundary_->vertex(panels_[p].edge, end);
      at_vertex[vertex] = boundary_->tip(vertex).jump ? 0 : std::min(at_vertex[vertex], reach(p));
    }
  }
  for (int p = 0; p < std::ssize(panels_); ++p) {
    for (const int end : {0, 1}) {
      elements_[p].hush[end] = panels_[p].reaches(end)
                                   ? at_vertex[boundary_->vertex(panels_[p].edge, end)]
                                   : std::min(reach(p), reach(p + 2 * end - 1));
    }
  }
}

Side Space::side(const Member& member, int which) const {
  const Panel& panel = panels_[member.panel];
  return {member.panel, face_of(panel.edge, which), member.firsts[which], panel.points};
}

double Space::length(const Side& side, int j) const {
  return side.basis().weight(j) * std::abs(arc(side.panel).velocity(side.basis().node(j)));
}

Foot Space::foot(int face, Vec2 point) const {
  const geometry::Curve& curve = device().curve(face);
  const double parameter = curve.nearest(point);
  Mark mark = parameter <= 0.5 ? Mark{0, parameter} : Mark{1, parameter - 1};
  if (distance(point, curve.at(mark.end)) <= 4 * device().blur) mark.offset = 0;
  return foot(face, mark);
}

Foot Space::foot(int face, Mark mark) const {
  const int edge = geometry::edge_of(face);
  const auto found = std::ranges::partition_point(panels_, [&](const Panel& panel) {
    return panel.edge < edge || (panel.edge == edge && panel.to - mark < 0);
  });
  const double t = std::clamp(2 * (mark - found->from) / found->width() - 1, -1.0, 1.0);
  return {side(wholes_[found - panels_.begin()], geometry::side_of(face)), t};
}

double Space::level(int part, const Vector& state) const {
  if (members_[part].empty()) return state[constant(part)];
  const Member& longest = *std::ranges::max_element(
      members_[part], {}, [&](const Member& member) { return arc(member.panel).radius(); });
  return state[std::max(longest.firsts[0], longest.firsts[1])];
}

Vector Space::levelled(const Vector& state) const {
  Vector small = state;
  for (int part = 0; part < part_count(); ++part) {
    const double common = level(part, state);
    for (int node = part_start(part); node < part_start(part + 1); ++node) small[node] -= common;
    if (boundary_->parts()[part].open) small[constant(part)] -= common;
  }
  return small;
}

int count_nodes(const Boundary& boundary, const std::vector<Panel>& panels) {
  int count = 0;
  for (const Panel& panel : panels) {
    for (const int which : {0, 1}) {
      if (boundary.part_of(face_of(panel.edge, which)) >= 0) count += panel.points;
    }
  }
  return count;
}

}  // namespace denkai::bem
