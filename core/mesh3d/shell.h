#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/mesh3d/triangulation.h"

namespace denkai::mesh3d {

/// The triangles of all faces, each counter-clockwise seen from its face's front, with their nodes
/// on the true surfaces. It knows how their edges will be curved.
class Shell {
 public:
  struct Edge {
    std::array<int, 2> nodes{};
    /// From its middle to the true surface or curve.
    Vec3 bulge;
    bool on_curve = false;
    std::vector<int> triangles;
    /// Only on a curve: a point of it, about half way.
    Vec3 halfway;
  };

  /// The assembly and the faces must outlive it. Throws Failure if a face is torn.
  Shell(const model3d::Assembly& assembly, const std::vector<Face>& faces,
        Triangulation triangulation);

  [[nodiscard]] const model3d::Assembly& assembly() const { return *assembly_; }
  [[nodiscard]] const std::vector<Face>& faces() const { return *faces_; }
  [[nodiscard]] const std::vector<Vec3>& points() const { return points_; }
  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  /// Null if there is none.
  [[nodiscard]] const Edge* edge(int a, int b) const;
  /// From a triangle's corner k to the next.
  [[nodiscard]] const Edge& side(int triangle, int k) const;

  [[nodiscard]] double length(const Edge& edge) const;
  [[nodiscard]] Vec3 middle(const Edge& edge) const;
  /// The angle by which the true edge turns.
  [[nodiscard]] double turn(const Edge& edge) const { return 8 * norm(edge.bulge) / length(edge); }

  [[nodiscard]] geometry::Surface surface(int triangle) const;
  [[nodiscard]] model3d::Facet facet(int triangle) const;
  [[nodiscard]] double longest_side(int triangle) const;
  /// About the farthest that it lies from the true surface.
  [[nodiscard]] double sagitta(int triangle) const;
  /// The triangles, with room for their curving.
  [[nodiscard]] Box3Tree tree() const;

  /// Puts a node at the true middle of an edge that is on no curve.
  void split(int a, int b);

 private:
  void snap();
  void orient();
  void link(int triangle);
  void bend(Edge& edge) const;
  void check_closed() const;
  [[nodiscard]] double quality(const std::array<int, 3>& nodes, int like) const;
  bool flip(int number, const std::vector<bool>& on_curve);

  const model3d::Assembly* assembly_;
  const std::vector<Face>* faces_;
  std::vector<Vec3> points_;
  std::vector<Triangle> triangles_;
  std::vector<Edge> edges_;
  std::unordered_map<std::uint64_t, int> numbers_;
};

/// With exact areas. `numbers` has a new one for each node, or is empty.
[[nodiscard]] model3d::Skin skin_of(const Shell& shell, std::span<const int> numbers = {});

}  // namespace denkai::mesh3d
