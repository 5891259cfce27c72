#pragma once

#include <map>
#include <vector>

#include "core/bem3d/grading.h"
#include "core/mesh3d/cover.h"
#include "core/model3d/model.h"

namespace denkai::bem3d {

/// The side of a facet from its corner k to the next.
struct Leaf {
  int facet = 0;
  int k = 0;
};

/// An edge of the cover at which faces meet or end.
struct Seam {
  std::array<int, 2> nodes{};
  std::array<Vec3, 2> ends;
  /// On the true curve.
  Vec3 middle;
  std::vector<Leaf> leaves;
  /// Indices into the model's.
  std::vector<int> corners;

  [[nodiscard]] bool straight() const;
};

/// The seams of a cover, and what the solution does at them.
class Seams {
 public:
  /// The model is that of the cover's skin. Both must outlive it.
  Seams(const mesh3d::Cover& cover, const model3d::Model& model);

  [[nodiscard]] const mesh3d::Cover& cover() const { return cover_; }
  [[nodiscard]] const model3d::Model& model() const { return model_; }
  [[nodiscard]] const model3d::Facet& facet(int index) const { return cover_.skin.facets()[index]; }
  [[nodiscard]] geometry::Surface surface(int facet) const;

  [[nodiscard]] const std::map<std::pair<int, int>, Seam>& all() const { return seams_; }
  /// Null within a face.
  [[nodiscard]] const Seam* between(int a, int b) const;
  [[nodiscard]] const Seam* of(Leaf leaf) const {
    return between(facet(leaf.facet).nodes[leaf.k], facet(leaf.facet).nodes[(leaf.k + 1) % 3]);
  }

  /// As one pane sees it. The seam may be null.
  [[nodiscard]] End along(const Seam* seam, int pane) const;
  /// The worst of all that meets at a node.
  [[nodiscard]] const End& at(int node) const { return points_[node]; }
  /// Whether a node is more than a point of a face or of a smooth edge.
  [[nodiscard]] bool is_vertex(int node) const { return vertices_[node]; }

 private:
  void read_creases();
  void find_vertices();

  const mesh3d::Cover& cover_;
  const model3d::Model& model_;
  std::map<std::pair<int, int>, Seam> seams_;
  std::vector<End> points_;
  std::vector<bool> vertices_;
};

}  // namespace denkai::bem3d
