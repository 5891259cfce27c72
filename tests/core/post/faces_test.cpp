#include "core/post/faces.h"

#include <gtest/gtest.h>

#include "core/post/spikes.h"
#include "core/post/thinning.h"
#include "tests/core/post/cube_field.h"
#include "tests/core/post/ring_field.h"

namespace denkai::post {
namespace {

Faces faces_in(const v1::Field& field) {
  const Volume volume(field);
  return faces_of(volume, surface_of(volume));
}

struct Totals {
  Vec3 area;
  double flux = 0;
};

Totals totals_on(const Faces& faces, int boundary) {
  Totals totals;
  for (const Faces::Triangle& triangle : faces.triangles) {
    if (triangle.boundary != boundary) continue;
    totals.area += faces.area(triangle);
    for (const unsigned node : triangle.nodes) {
      totals.flux += norm(faces.area(triangle)) * faces.nodes[node].values[Faces::surface_flux] / 3;
    }
  }
  return totals;
}

double outline_length(const Faces& faces) {
  const std::vector<unsigned> ends = outline_of(faces);
  double length = 0;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    length += distance(faces.nodes[ends[i]].position, faces.nodes[ends[i + 1]].position);
  }
  return length;
}

/// Integrated by hand.
double upper_flux() { return 2 * pi * (std::sqrt(0.7501) - 0.01); }

TEST(Faces, OfTetrahedraHaveTheNormalFluxUpToTheirEdges) {
  const Faces faces = faces_in(test::CubeField(2, 2).field);
  for (const Faces::Triangle& triangle : faces.triangles) {
    for (const unsigned node : triangle.nodes) {
      const auto& [position, values] = faces.nodes[node];
      const Vec3 flux = (triangle.region + 1) * test::cube_vector(position);
      EXPECT_NEAR(values[Faces::surface_flux], dot(flux, unit(faces.area(triangle))), 1e-12);
    }
  }
  EXPECT_NEAR(distance(totals_on(faces, 0).area, {1, 0, 0}), 0, 1e-12);
  // Each half has edges of 10 in all, and each edge has two faces.
  EXPECT_NEAR(outline_length(faces), 2 * 10 * 2, 1e-12);
}

// The tolerances allow for chords, and for linear pieces of the flux.
TEST(Faces, OfASheetHaveTheirOwnValuesAndNoOutlineBetweenPanels) {
  const Faces faces = faces_in(test::RingField(12).field);
  EXPECT_NEAR(totals_on(faces, 0).area.z, 0.75 * pi, 2e-3);
  EXPECT_NEAR(totals_on(faces, -1).area.z, -0.75 * pi, 2e-3);
  EXPECT_NEAR(totals_on(faces, 0).flux, upper_flux(), 0.03);
  EXPECT_NEAR(totals_on(faces, -1).flux, upper_flux() / 2, 0.015);
  for (const unsigned node : outline_of(faces)) {
    const double radius = norm(faces.nodes[node].position);
    EXPECT_TRUE(radius > 0.998 || radius < 0.501) << radius;
  }
  EXPECT_GT(outline_length(faces), 0.999 * 2 * 3 * pi);
}

TEST(Faces, KeepTheirAreaAndTheirFluxWhenThinned) {
  const Faces whole = faces_in(test::RingField(8).field);
  const Faces thin = thinned(whole, whole.nodes.size() / 4);
  EXPECT_LT(thin.nodes.size(), 0.26 * whole.nodes.size());
  for (const int boundary : {-1, 0}) {
    EXPECT_NEAR(totals_on(thin, boundary).area.z / totals_on(whole, boundary).area.z, 1, 0.002);
    EXPECT_NEAR(totals_on(thin, boundary).flux / totals_on(whole, boundary).flux, 1, 0.02);
  }
  for (const Faces::Triangle& triangle : thin.triangles) {
    EXPECT_EQ(thin.area(triangle).z > 0, triangle.boundary == 0);
  }
}

TEST(Faces, AreThinnedNoFurtherThanToTheirCorners) {
  const Faces thin = thinned(faces_in(test::CubeField(4, 2).field), 0);
  EXPECT_EQ(thin.nodes.size(), 2 * 6 * 4);
  EXPECT_NEAR(outline_length(thin), 2 * 10 * 2, 1e-12);
}

TEST(Faces, ThatAreDamagedAreRefused) {
  v1::Field field = test::RingField(1).field;
  field.set_triangles(0, field.nodes_size() / 3);
  EXPECT_THROW(faces_in(field), std::invalid_argument);
  field.set_triangles(0, 0);
  field.mutable_quantities()->RemoveLast();
  EXPECT_THROW(faces_in(field), std::invalid_argument);
}

TEST(Spikes, AreLevelledOnEdgesAlone) {
  v1::Field field = test::CubeField(4, 2).field;
  const Volume volume(field);
  const auto spike_at = [&](Vec3 place) {
    int node = 0;
    while (volume.position(node) != place) ++node;
    field.mutable_quantities(1)->set_values(3 * node, 1e6);
    return node;
  };
  const int on_edge = spike_at({1, 0.125, 0});
  const int on_face = spike_at({0, 0.75, 0.75});
  const v1::Field levelled = without_spikes(field);
  const Volume after(levelled);
  for (int node = 0; node < volume.node_count(); ++node) {
    if (node != on_edge) {
      EXPECT_EQ(after.field(node), volume.field(node));
    }
  }
  EXPECT_EQ(after.field(on_face).x, 1e6);
  // The vector changes by 0.5 across a cell.
  EXPECT_NEAR(distance(after.field(on_edge), test::cube_vector({1, 0.125, 0})), 0, 0.5);
}

}  // namespace
}  // namespace denkai::post
