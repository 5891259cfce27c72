#pragma once

#include <optional>
#include <vector>

#include "core/geometry/box3_tree.h"
#include "core/geometry/solid.h"
#include "core/geometry/triangles.h"

namespace denkai::geometry {

/// The surface of a faceted form, in patches, and what is near to a point.
class Polyhedron {
 public:
  /// The triangles face outward. Each is on one of the patches, whose `planar` is set. Measures
  /// those that are curved.
  Polyhedron(Triangles triangles, std::vector<int> patch_of, std::vector<Patch>& patches,
             bool sheet);

  [[nodiscard]] const Triangles& triangles() const { return triangles_; }
  [[nodiscard]] const Box3Tree& tree() const { return tree_; }
  [[nodiscard]] bool is_sheet() const { return sheet_; }
  [[nodiscard]] int patch_of(int triangle) const { return patch_of_[triangle]; }
  /// In the form's frame.
  [[nodiscard]] const std::vector<Solid::Tip>& tips() const { return tips_; }

  struct Foot {
    int triangle = 0;
    Triangle::Place place{};
    Vec3 point;
    double distance = Box::far;
  };
  [[nodiscard]] Foot foot_of(Vec3 p) const { return foot_among(tree_, p); }
  [[nodiscard]] Foot foot_of(int patch, Vec3 p) const { return foot_among(pieces_[patch].tree, p); }

  [[nodiscard]] bool contains(Vec3 p) const;
  /// Of a curved patch.
  [[nodiscard]] Solid::Level level(int patch, Vec3 p) const;
  /// The lesser radius of curvature of a curved patch, near a point.
  [[nodiscard]] double bend_at(int patch, Vec3 p) const {
    return bends_[foot_of(patch, p).triangle];
  }
  /// The nearest point of a patch's border. Nothing if that is a plane polygon, or there is none.
  [[nodiscard]] std::optional<Vec3> onto_rim(int patch, Vec3 p) const;

 private:
  struct Piece {
    Box3Tree tree;
    /// Into `rims_`.
    Box3Tree rim;
  };

  [[nodiscard]] Foot foot_among(const Box3Tree& tree, Vec3 p) const;
  void add_pieces(const Edges& edges, const std::vector<Patch>& patches);
  void measure_curvature(const Edges& edges, std::vector<Patch>& patches);
  void measure_widths(std::vector<Patch>& patches) const;
  void find_tips(const Edges& edges, const std::vector<Patch>& patches);

  Triangles triangles_;
  std::vector<int> patch_of_;
  bool sheet_;
  double size_;
  Box3Tree tree_;
  std::vector<Piece> pieces_;
  std::vector<Parabola> rims_;
  /// For each triangle of a curved patch; and at its corners, the patch's mean normals.
  std::vector<double> bends_;
  std::vector<std::array<Vec3, 3>> normals_;
  std::vector<Solid::Tip> tips_;
};

}  // namespace denkai::geometry
