#pragma once

#include <cmath>

#include "core/constants.h"
#include "core/geometry/space.h"
#include "denkai/v1/result.pb.h"

namespace denkai::test {

using geometry::Vec3;

/// On the upper face, as on a charged disc. The lower one has half of it.
inline double ring_flux(Vec3 p) { return 1 / std::sqrt(1.0001 - p.x * p.x - p.y * p.y); }

/// Both faces of a flat ring from r = 1/2 to 1, as boundary elements give them: in panels that
/// share no nodes, get thinner toward the outer rim, and have two or three times `cuts` chords by
/// turns. Only the upper face has a condition.
class RingField {
 public:
  explicit RingField(int cuts) : cuts_(cuts) {
    field.set_space(v1::SPACE_3D);
    field.add_boundaries()->set_name("ring");
    field.add_regions()->set_name("outside");
    for (const char* name : {"potential", "field", "flux_density", "surface_flux"}) {
      field.add_quantities()->set_name(name);
    }
    for (int q = 0; q < 4; ++q) field.mutable_quantities(q)->set_components(q % 3 == 0 ? 1 : 3);
    constexpr std::array radii{0.5, 0.8, 0.96, 0.992, 0.9984, 1.0};
    for (int panel = 0; panel < 5 * sectors; ++panel) {
      const int ring = panel / sectors;
      for (const bool upper : {true, false}) {
        add_panel(radii[ring], radii[ring + 1], panel % sectors, (2 + ring % 2) * cuts, upper);
      }
    }
  }

  v1::Field field;

 private:
  static constexpr int sectors = 12;

  void add_node(Vec3 p, bool upper) {
    const double flux = ring_flux(p) * (upper ? 1 : 0.5);
    const Vec3 vector{0, 0, upper ? flux : -flux};
    field.mutable_quantities(0)->add_values(1);
    field.mutable_quantities(3)->add_values(flux);
    for (int axis = 0; axis < 3; ++axis) {
      field.add_nodes(p[axis]);
      for (const int q : {1, 2}) field.mutable_quantities(q)->add_values(vector[axis]);
    }
  }

  void add_panel(double inner, double outer, int sector, int chords, bool upper) {
    const int first = field.nodes_size() / 3;
    const int row = cuts_ + 1;
    for (int node = 0; node < row * (chords + 1); ++node) {
      const int chord = node / row;
      const double angle = 2 * pi * (sector + 1.0 * chord / chords) / sectors;
      const double radius = std::lerp(inner, outer, 1.0 * (node % row) / cuts_);
      add_node({radius * std::cos(angle), radius * std::sin(angle), 0}, upper);
    }
    for (int cell = 0; cell < cuts_ * chords; ++cell) {
      const int a = first + cell + cell / cuts_;
      add_triangle({a, a + 1, a + row + 1}, upper);
      add_triangle({a, a + row + 1, a + row}, upper);
    }
  }

  void add_triangle(std::array<int, 3> nodes, bool upper) {
    if (!upper) std::swap(nodes[1], nodes[2]);
    field.add_triangle_regions(0);
    for (const int node : nodes) {
      field.add_triangles(node);
      if (upper) field.mutable_boundaries(0)->add_triangles(node);
    }
  }

  int cuts_;
};

}  // namespace denkai::test
