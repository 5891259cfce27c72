#include <gtest/gtest.h>

#include "core/errors.h"
#include "core/post/coarsening.h"
#include "core/post/contours.h"
#include "core/post/field_sampler.h"
#include "core/post/slice.h"
#include "tests/core/post/cube_field.h"

namespace denkai::post {
namespace {

using test::CubeField;

/// Signed, so that a triangle which runs clockwise would show.
double area_of(const FieldMesh& mesh) {
  double area = 0;
  for (int t = 0; t < mesh.size(); ++t) area += cross(mesh.map(t, {}).du, mesh.map(t, {}).dv) / 2;
  return area;
}

double length_of(const Slice& cut, int boundary) {
  double length = 0;
  for (const auto& [own, points] : cut.outlines) {
    if (own == boundary) length += distance(points.front(), points.back());
  }
  return length;
}

// Slices lie about 2e-9 aside.
TEST(Slice, HoldsAQuadraticFieldExactlyAlsoOnNodesAndWalls) {
  const CubeField cube(2, 2);
  const Volume volume(cube.field);
  for (const int axis : {0, 1, 2}) {
    for (const double position : {0.0, 0.37, 0.5, 1.0}) {
      const Plane plane{axis, position};
      const Slice cut = slice(volume, surface_of(volume), plane);
      const FieldSampler sampler(cut.field);
      EXPECT_NEAR(area_of(sampler.mesh()), 1, 1e-12);

      Vec3 point{0.21, 0.64, 0.83};
      point[axis] = position;
      const Sample sample = sampler.at(plane.flatten(point)).value();
      const Vec3 field = test::cube_vector(point);
      EXPECT_NEAR(sample.potential, test::cube_potential(point), 1e-8);
      EXPECT_NEAR(distance(sample.field, plane.flatten(field)), 0, 1e-8);
      EXPECT_NEAR(sample.flux_density_across, (point.z < 0.5 ? 1 : 2) * field[axis], 1e-8);
    }
  }
}

TEST(Slice, OutlinesWallsAndInterfacesAndHasWholeContours) {
  const CubeField cube(4, 2);
  const Volume volume(cube.field);
  const Slice upright = slice(volume, surface_of(volume), {1, 0.3});
  EXPECT_NEAR(length_of(upright, 0), 1, 1e-12);
  EXPECT_NEAR(length_of(upright, -1), 3 + 2, 1e-12);  // the interface has two sides

  v1::Plot plot;
  plot.add_levels(0.9);
  const v1::Contours contours = trace_contours(slice(volume, {}, {2, 0.3}).field, plot);
  ASSERT_EQ(contours.lines_size(), 1);
  const auto& points = contours.lines(0).points();
  for (int i = 0; i < points.size(); i += 2) {
    EXPECT_NEAR(test::cube_potential({points[i], points[i + 1], 0.3}), 0.9, 1e-8);
  }
}

TEST(Coarsening, KeepsFlatRegionsAndTheValuesAtItsNodes) {
  const CubeField cube(12, 1);
  const Volume fine(cube.field);
  const v1::Field field = coarsen(fine, surface_of(fine), 12);
  const Volume coarse(field);
  EXPECT_LT(coarse.size(), fine.size() / 3);

  std::array<double, 2> volumes{};
  for (int t = 0; t < coarse.size(); ++t)
    volumes.at(coarse.region(t)) += coarse.straight(t).volume();
  EXPECT_NEAR(volumes[0], 0.5, 1e-12);
  EXPECT_NEAR(volumes[1], 0.5, 1e-12);
  for (int node = 0; node < coarse.node_count(); ++node) {
    EXPECT_EQ(coarse.potential(node), test::cube_potential(coarse.position(node)));
  }
  EXPECT_NEAR(length_of(slice(coarse, surface_of(coarse), {1, 0.3}), 0), 1, 1e-12);
}

TEST(Volume, RefusesADamagedFieldAndHasNoContourLines) {
  CubeField cube(2, 1);
  EXPECT_THROW(std::ignore = trace_contours(cube.field, {}), InputError);
  cube.field.mutable_tetrahedra()->set_nodes(5, 1000);
  EXPECT_THROW(Volume{cube.field}, std::invalid_argument);
  cube.field.mutable_tetrahedra()->set_nodes(5, 0);
  cube.field.mutable_quantities(1)->add_values(0);
  EXPECT_THROW(Volume{cube.field}, std::invalid_argument);
}

}  // namespace
}  // namespace denkai::post
