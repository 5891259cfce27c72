#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/post/volume.h"

namespace denkai::post {

/// An edge is sharp where the normals on its two sides agree less than this.
inline constexpr double sharp_cosine = 0.7;

/// The faces that border a 3D field's domain, in flat triangles. A sheet or an interface has two
/// sets of them. No node is shared across a sharp edge, or between regions or boundaries.
struct Faces {
  /// What a node has. The vectors are there as magnitudes. The surface flux runs into the domain.
  enum Quantity { potential, field, flux_density, surface_flux, quantity_count };

  struct Node {
    Vec3 position;
    std::array<double, quantity_count> values{};
  };

  struct Triangle {
    /// Counter-clockwise seen from the region.
    std::array<unsigned, 3> nodes{};
    /// Indices into the Field's regions and boundaries. The second may be -1.
    int region = 0;
    int boundary = -1;

    [[nodiscard]] bool is_like(const Triangle& other) const {
      return region == other.region && boundary == other.boundary;
    }
  };

  std::vector<Node> nodes;
  /// None lacks an area.
  std::vector<Triangle> triangles;

  [[nodiscard]] Vec3 corner(const Triangle& triangle, int k) const {
    return nodes[triangle.nodes[k]].position;
  }
  /// Toward the region, and as long as the area is large.
  [[nodiscard]] Vec3 area(const Triangle& triangle) const {
    const Vec3 first = corner(triangle, 0);
    return 0.5 * cross(corner(triangle, 1) - first, corner(triangle, 2) - first);
  }
  /// The barycentric coordinates of a point's foot in the triangle's plane.
  [[nodiscard]] std::array<double, 3> weights(const Triangle& triangle, Vec3 point) const;

  /// Keeps the order of the others.
  void drop_unused_nodes();
};

/// The field's own triangles, if it has any. Else the `surface` of its tetrahedra, where the
/// surface flux is the normal part of the nodes' flux density, and so is rough near sharp edges.
[[nodiscard]] Faces faces_of(const Volume& volume, std::span<const SurfaceFacet> surface);

/// Two nodes for each side at which a face ends, has a sharp edge or meets another. Triangles need
/// not share their nodes to count as one smooth face.
[[nodiscard]] std::vector<unsigned> outline_of(const Faces& faces);

}  // namespace denkai::post
