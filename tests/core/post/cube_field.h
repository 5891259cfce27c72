#pragma once

#include <algorithm>
#include <array>
#include <map>

#include "core/geometry/space.h"
#include "denkai/v1/result.pb.h"

namespace denkai::test {

using geometry::Vec3;

/// A quadratic, and minus its gradient.
inline double cube_potential(Vec3 p) { return p.x * p.x + 2 * p.y * p.z + p.z; }
inline Vec3 cube_vector(Vec3 p) { return -Vec3{2 * p.x, 2 * p.z, 2 * p.y + 1}; }

/// The unit cube, with six tetrahedra to a cell. Its regions lie below and above z = 1/2, and its
/// one boundary is the face x = 0.
class CubeField {
 public:
  CubeField(int cells, int degree) : cells_(cells) {
    field.set_space(v1::SPACE_3D);
    field.mutable_tetrahedra()->set_degree(degree);
    field.add_boundaries()->set_name("wall");
    for (const char* name : {"lower", "upper"}) field.add_regions()->set_name(name);
    for (const char* name : {"potential", "field", "flux_density"}) {
      v1::NodeValues& quantity = *field.add_quantities();
      quantity.set_name(name);
      quantity.set_components(field.quantities_size() == 1 ? 1 : 3);
    }
    for (int cell = 0; cell < cells * cells * cells; ++cell) {
      const std::array index{cell % cells, cell / cells % cells, cell / cells / cells};
      std::array order{0, 1, 2};
      do {
        add_tetrahedron({1.0 * index[0], 1.0 * index[1], 1.0 * index[2]}, order);
      } while (std::ranges::next_permutation(order).found);
    }
  }

  v1::Field field;

 private:
  /// `at` counts cells.
  unsigned node(Vec3 at, int region) {
    const auto [entry, is_new] =
        nodes_.try_emplace({at.x, at.y, at.z, 1.0 * region}, nodes_.size());
    if (!is_new) return entry->second;
    const Vec3 p = at / cells_;
    field.mutable_quantities(0)->add_values(cube_potential(p));
    for (int axis = 0; axis < 3; ++axis) {
      field.add_nodes(p[axis]);
      field.mutable_quantities(1)->add_values(cube_vector(p)[axis]);
      field.mutable_quantities(2)->add_values((region + 1) * cube_vector(p)[axis]);
    }
    return entry->second;
  }

  void add_tetrahedron(Vec3 low, const std::array<int, 3>& order) {
    geometry::Tetrahedron shape{{low, low, low, low}};
    auto& corners = shape.corners;
    for (int k = 0; k < 3; ++k) (corners[k + 1] = corners[k])[order[k]] += 1;
    if (shape.volume() < 0) std::swap(corners[1], corners[2]);
    const int region = 2 * low.z < cells_ ? 0 : 1;
    v1::Tetrahedra& list = *field.mutable_tetrahedra();
    list.add_regions(region);
    for (const Vec3 corner : corners) list.add_nodes(node(corner, region));
    for (const auto [a, b] : geometry::edge_corners) {
      if (list.degree() == 2) list.add_nodes(node(lerp(corners[a], corners[b], 0.5), region));
    }
    for (const auto& facet : geometry::facet_corners) {
      if (std::ranges::any_of(facet, [&](int k) { return corners[k].x > 0; })) continue;
      for (const int k : facet)
        field.mutable_boundaries(0)->add_triangles(node(corners[k], region));
    }
  }

  int cells_;
  std::map<std::array<double, 4>, unsigned> nodes_;
};

}  // namespace denkai::test
