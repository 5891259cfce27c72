#include <gtest/gtest.h>

#include "core/model3d/assembly.h"
#include "tests/core/solid/known_solids.h"
#include "tests/core/support/refusals.h"

namespace denkai::testing {
namespace {

const std::string head = "space: SPACE_3D physics: PHYSICS_ELECTROSTATIC solve {cells: 8}";
const std::string tank = head + R"(
  geometry {name: "tank" box {from {x: -2 y: -2 z: -2} to {x: 2 y: 2 z: 2}}}
  conditions {name: "tank" potential {constant: 0}})";
const std::string core = R"(
  geometry {name: "core" material: "none" box {from {x: -0.7 y: -0.7 z: -0.7} to {x: 1 y: 1 z: 1}}}
  conditions {name: "core" potential {constant: 1}})";

TEST(Solids, LevelsDistancesAndBoundsAgree) {
  model::Warnings warnings;
  const model3d::Assembly assembly = model3d::make_assembly(parse(head + R"(
    geometry {cylinder {from {x: 0.3} to {y: 1 z: 0.5} radius: 0.4}}
    geometry {sphere {center {z: 0.2} radius: 0.7}}
    geometry {revolve {ellipse {center {x: 0.2} radii {x: 0.6 y: 0.3}}} rotate {angle: 1 axis {x: 1}}}
    geometry {extrude {rectangle {from {} to {x: 1 y: 0.6} radius: 0.2} z: [0.5, -0.2]}
              rotate {angle: 2 axis {x: 1 y: 1}} repeat {count: 2 rotate {angle: 0.4}}}
    geometry {winding {rectangle {from {} to {x: 0.5 y: 0.3}} thickness: 0.2 z: [0, 0.4]}})"),
                                                            warnings);
  Random random(1);
  for (const geometry::Solid& solid : assembly.solids) {
    geometry::Box3 seen;
    for (int k = 0; k < 3000; ++k) {
      const Vec3 p = solid.bounds().center() + random.between(0, 1) * random_direction(random);
      if (solid.contains(p)) seen.add(p);
      for (int patch = 0; patch < solid.patches(); ++patch) {
        const auto [value, normal] = solid.level(patch, p);
        const double gap = solid.distance_to(p);
        if (solid.distance_to(patch, p) > gap || std::abs(std::abs(value) - gap) > 1e-12) continue;
        ASSERT_EQ(value < 0, solid.contains(p));
        ASSERT_LT(solid.distance_to(p - value * normal), 1e-9);
      }
    }
    EXPECT_GT(seen.diagonal(), 0.8 * solid.bounds().diagonal());
  }
}

TEST(Solids, AConvexEdgeHasNoPeakField) {
  const v1::Result result = solve(parse(tank + core + R"(
    outputs {name: "core" peak_field {names: "core"}}
    outputs {name: "tank" peak_field {names: "tank"}})"))
                                .result;
  EXPECT_TRUE(components(output(result, "core")).empty());
  EXPECT_TRUE(output(result, "tank").where().has_z());
}

TEST(Solids, MistakesAreNamed) {
  expect_refusals({
      {tank + "geometry {box {from {} to {x: 1 y: 1}}}", "geometry[1].box", Reason::invalid_shape,
       "no volume"},
      {tank + "geometry {circle {center {} radius: 1}}", "geometry[1].circle",
       Reason::not_applicable, "2D shape"},
      {"physics: PHYSICS_ELECTROSTATIC geometry {sphere {center {} radius: 1}}",
       "geometry[0].sphere", Reason::not_applicable, "space: 3d"},
      {"physics: PHYSICS_ELECTROSTATIC geometry {circle {center {z: 1} radius: 1}}",
       "geometry[0].circle.center", Reason::not_applicable, "has no z"},
      {tank + "geometry {extrude {circle {center {} radius: 1} z: 1}}", "geometry[1].extrude.z",
       Reason::invalid_value, "two heights"},
      {tank + "geometry {revolve {circle {center {x: -3} radius: 1}}}", "geometry[1].revolve",
       Reason::invalid_shape, "r > 0"},
      {tank +
           R"(geometry {extrude {z: [0, 1] polygon {points [{to {}}, {to {x: 1 y: 1}}, {to {x: 1}}, {to {y: 1}}]}}})",
       "geometry[1]", Reason::invalid_shape, "crosses"},
      {tank + R"(materials {name: "m" permittivity: [1, 2]})", "materials[0].permittivity",
       Reason::invalid_value, "three"},
      {tank + R"(conditions {name: "lid" at: "tank.top" potential {constant: 1}})",
       "conditions[1].at[0]", Reason::unknown_name, "zmax"},
      {tank + R"(conditions {name: "lid" at: "tank.zmax" potential {constant: 1}}
                 outputs {name: "C" capacitance {names: "lid"}})",
       "outputs[0].capacitance", Reason::divergent_output, "touch"},
      {tank + core + R"(outputs {name: "E" field {}})", "outputs[0].field", Reason::outside_domain,
       "(0, 0, 0)"},
      {tank + core + R"(outputs {name: "E" field {x: 1 y: 1 z: 0.3}})", "outputs[0].field",
       Reason::divergent_output, "unbounded"},
      {tank + core + R"(geometry {box {from {x: -1 y: -1 z: -1} to {x: 1.5 y: 1.5 z: 1.5}}})",
       "conditions[1].name", Reason::hidden_shape, "core"},
      {R"(space: SPACE_3D physics: PHYSICS_EDDY frequency: 50 geometry {sphere {center {} radius: 1}})",
       "physics", Reason::not_applicable, "eddy"},
  });
}

}  // namespace
}  // namespace denkai::testing
