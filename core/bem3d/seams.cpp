#include "core/bem3d/seams.h"

#include <algorithm>

namespace denkai::bem3d {
namespace {

/// In radians. An edge that turns by less at a node goes on smoothly.
constexpr double least_kink = 0.15;

/// Away from one end, on the parabola through its middle.
Vec3 heading(const Seam& seam, int end) {
  return unit(4 * (seam.middle - seam.ends[end]) - (seam.ends[1 - end] - seam.ends[end]));
}

}  // namespace

bool Seam::straight() const {
  const Vec3 chord = ends[1] - ends[0];
  return norm(cross(middle - ends[0], chord)) <=
         1e-9 * dot(chord, chord) + 1e-14 * norm(chord) * norm(middle);
}

Seams::Seams(const mesh3d::Cover& cover, const model3d::Model& model)
    : cover_(cover), model_(model), points_(cover.points.size()), vertices_(cover.points.size()) {
  for (const auto& [nodes, middle] : cover.segments) {
    seams_[std::minmax(nodes[0], nodes[1])] = {
        nodes, {cover.points[nodes[0]], cover.points[nodes[1]]}, middle};
  }
  for (int f = 0; f < std::ssize(cover.faces); ++f) {
    for (int k = 0; k < 3; ++k) {
      const auto found = seams_.find(std::minmax(facet(f).nodes[k], facet(f).nodes[(k + 1) % 3]));
      if (found != seams_.end()) found->second.leaves.push_back({f, k});
    }
  }
  std::erase_if(seams_, [&](const auto& entry) {
    const std::vector<Leaf>& leaves = entry.second.leaves;
    return leaves.size() == 2 && cover.faces[leaves[0].facet] == cover.faces[leaves[1].facet];
  });
  read_creases();
  find_vertices();
}

geometry::Surface Seams::surface(int facet) const {
  return model_.assembly.surface(model_.assembly.panes[this->facet(facet).pane].sources.front());
}

const Seam* Seams::between(int a, int b) const {
  const auto found = seams_.find(std::minmax(a, b));
  return found == seams_.end() ? nullptr : &found->second;
}

End Seams::along(const Seam* seam, int pane) const {
  End worst;
  if (seam == nullptr) return worst;
  for (const int index : seam->corners) {
    const model::Corner& corner = model_.creases.corners[index];
    if (std::ranges::count(corner.faces, pane, geometry::edge_of) > 0) {
      worst = worse_of(worst, End::along(corner));
    }
  }
  return worst;
}

void Seams::read_creases() {
  for (model3d::Crease crease : model_.creases.list) {
    if (crease.nodes[0] < 0) {
      const auto gap = [&](Vec3 p) { return distance(p, crease.ends[0]); };
      crease.nodes.fill(static_cast<int>(std::ranges::min_element(cover_.points, {}, gap) -
                                         cover_.points.begin()));
    }
    const auto [a, b] = crease.nodes;
    const End end = End::along(model_.creases.corners[crease.corner]);
    for (const int node : {a, b}) points_[node] = worse_of(points_[node], end);
    if (a == b) vertices_[a] = true;
    if (const auto found = seams_.find(std::minmax(a, b)); found != seams_.end()) {
      found->second.corners.push_back(crease.corner);
    }
  }
}

void Seams::find_vertices() {
  std::map<int, std::vector<std::pair<const Seam*, int>>> meeting;
  for (auto& [key, seam] : seams_) {
    std::ranges::sort(seam.corners);
    if (seam.corners.empty()) continue;
    for (const int end : {0, 1}) meeting[seam.nodes[end]].emplace_back(&seam, end);
  }
  for (const auto& [node, own] : meeting) {
    if (own.size() != 2 || own[0].first->corners != own[1].first->corners ||
        norm(heading(*own[0].first, own[0].second) + heading(*own[1].first, own[1].second)) >
            least_kink) {
      vertices_[node] = true;
    }
  }
}

}  // namespace denkai::bem3d
