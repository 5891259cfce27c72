#include "core/mesh/nodes.h"

#include <algorithm>
#include <map>

namespace denkai::mesh {
namespace {

using geometry::Layout;

/// A vertex, together with its copy on the other face of a slit.
struct Joint {
  Vec2 position;
  /// The layout's edge that it lies on, or -1.
  int edge = -1;
  bool layout_vertex = false;
  std::vector<Wedge> wedges;
};

class Web {
 public:
  Web(const Mesh& mesh, const Layout& layout)
      : mesh_(mesh), layout_(layout), cells_(mesh.cells()), joint_of_(mesh.vertex_count()) {
    std::map<std::pair<double, double>, int> numbers;
    for (int t = 0; t < mesh.size(); ++t) {
      for (int k = 0; k < 3; ++k) {
        const Vec2 p = cells_[t].corner(k);
        const auto [entry, fresh] = numbers.try_emplace({p.x, p.y}, joints_.size());
        if (fresh) joints_.push_back({p});
        joint_of_[mesh[t].vertices[k]] = entry->second;
        Joint& joint = joints_[entry->second];
        joint.wedges.push_back({t, k});
        joint.layout_vertex = mesh.site(mesh[t].vertices[k]) >= 0;
        if (mesh[t].faces[k] >= 0) joint.edge = geometry::edge_of(mesh[t].faces[k]);
      }
    }
  }

  void smooth(const std::vector<double>& weights) {
    for (Joint& joint : joints_) {
      const geometry::Curve* curve = joint.edge < 0 ? nullptr : &layout_.edges[joint.edge].curve;
      if (joint.layout_vertex || (curve != nullptr && !curve->straight())) continue;
      Vec2 pull;
      double total = 0;
      for (const int vertex : neighbours(joint)) {
        pull += weights[vertex] * (joints_[joint_of_[vertex]].position - joint.position);
        total += weights[vertex];
      }
      if (!(total > 0)) continue;
      const Vec2 goal = joint.position + pull / total;
      move(joint, curve == nullptr ? goal : curve->at(curve->nearest(goal)));
    }
  }

  [[nodiscard]] Nodes nodes() const {
    Nodes nodes{std::vector<std::vector<double>>(layout_.edges.size(), {0, 1}), {}};
    for (const Joint& joint : joints_) {
      if (joint.layout_vertex) continue;
      if (joint.edge < 0) {
        nodes.inner.push_back(joint.position);
      } else {
        nodes.parameters[joint.edge].push_back(
            layout_.edges[joint.edge].curve.nearest(joint.position));
      }
    }
    for (std::vector<double>& parameters : nodes.parameters) std::ranges::sort(parameters);
    return nodes;
  }

 private:
  [[nodiscard]] std::vector<int> neighbours(const Joint& joint) const {
    std::vector<int> vertices;
    for (const auto [t, k] : joint.wedges) {
      vertices.push_back(mesh_[t].vertices[next(k)]);
      if (mesh_[t].neighbours[previous(k)] < 0) vertices.push_back(mesh_[t].vertices[previous(k)]);
    }
    return vertices;
  }

  void move(Joint& joint, Vec2 goal) {
    // A triangle that all but vanishes is as bad as one that folds.
    constexpr double least_share = 0.05;
    for (const auto [t, k] : joint.wedges) {
      // The nodes on a thin layer's two walls must stay opposite each other.
      const TriangleMap::Image image = mesh_.map(t)(reference_center);
      if (image.determinant() < least_share * (dot(image.du, image.du) + dot(image.dv, image.dv)))
        return;
      Cell moved = cells_[t];
      moved.move_corner(k, goal);
      if (moved.determinants().first < least_share * cells_[t].determinants().first) return;
    }
    for (const auto [t, k] : joint.wedges) cells_[t].move_corner(k, goal);
    joint.position = goal;
  }

  const Mesh& mesh_;
  const Layout& layout_;
  std::vector<Cell> cells_;
  std::vector<int> joint_of_;
  std::vector<Joint> joints_;
};

}  // namespace

Nodes nodes_of(const Mesh& mesh, const Layout& layout) { return Web(mesh, layout).nodes(); }

Nodes smoothed_nodes(const Mesh& mesh, const Layout& layout, const std::vector<double>& weights) {
  Web web(mesh, layout);
  web.smooth(weights);
  return web.nodes();
}

}  // namespace denkai::mesh
