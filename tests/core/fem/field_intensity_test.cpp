#include "core/fem/field_intensity.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/mesh/mesher.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Vec2;

/// The square from (-1, -1) to (1, 1), with these inner vertices and no others but its corners.
mesh::Mesh square_with(const model::Model& model, const std::vector<Vec2>& inner) {
  return mesh::connect(model.device.layout, {{4, {0, 1}}, inner}, {});
}

model::Model square(const std::string& settings = "") {
  return model::make_model(
      parse(fmt::format("physics: PHYSICS_ELECTROSTATIC geometry {{rectangle {{from {{x: -1 y: "
                        "-1}} to {{x: 1 y: 1}}}}}} "
                        "solve {{refinement: REFINEMENT_FIELD_INTENSITY {}}}",
                        settings)));
}

mesh::Nodes nodes_for_slope_along_x(const model::Model& model, const std::vector<Vec2>& inner) {
  const fem::Space space(model, square_with(model, inner));
  linalg::Vector potential(space.size());
  for (int t = 0; t < space.mesh().size(); ++t) {
    for (int k = 0; k < 3; ++k) potential[space.blocks(t)[k]] = space.mesh().cells()[t].corner(k).x;
  }
  return nodes_for_field(space, potential);
}

bool has(const mesh::Nodes& nodes, Vec2 p) {
  return std::ranges::any_of(nodes.inner, [&](Vec2 q) { return distance(p, q) < 1e-14; });
}

// Round the centre, the upper and lower triangles have the peak, and the other two 0.707 of it.
TEST(FieldIntensity, BoundaryTrianglesGetAMidpointAndUpToTwoPoints) {
  const mesh::Nodes nodes = nodes_for_slope_along_x(square(), {{0, 0}});
  EXPECT_THAT(nodes.parameters, ::testing::Each(::testing::ElementsAre(0, 0.5, 1)));
  EXPECT_EQ(nodes.inner.size(), 1 + 2 * 2 + 2 * 1);
  EXPECT_TRUE(has(nodes, {2.0 / 3, 0}));
  EXPECT_TRUE(has(nodes, {0, 2.0 / 3}));

  const mesh::Nodes fewer = nodes_for_slope_along_x(square("thresholds: [1, 1, 0.8]"), {{0, 0}});
  EXPECT_EQ(fewer.inner.size(), 1);
  EXPECT_EQ(std::ranges::count(fewer.parameters, 3, &std::vector<double>::size), 2);
}

// The middle triangle has the centroid (0, 0). Its strongest sides, at 1 and 0.707, meet at (0.4,
// -0.1).
TEST(FieldIntensity, InnerTrianglesGetOneOfThreePatterns) {
  const std::vector<Vec2> middle{{-0.2, -0.1}, {0.4, -0.1}, {-0.2, 0.2}};
  const mesh::Nodes top = nodes_for_slope_along_x(square(), middle);
  for (const Vec2 corner : middle) EXPECT_TRUE(has(top, 0.5 * corner));
  EXPECT_FALSE(has(top, {0, 0}));

  const mesh::Nodes second = nodes_for_slope_along_x(square("thresholds: [1, 0.5, 0.25]"), middle);
  EXPECT_TRUE(has(second, {0, 0}));
  EXPECT_TRUE(has(second, 0.5 * middle[1]));
  EXPECT_FALSE(has(second, 0.5 * middle[0]));

  const mesh::Nodes third = nodes_for_slope_along_x(square("thresholds: [1, 1, 0.25]"), middle);
  EXPECT_TRUE(has(third, {0, 0}));
  EXPECT_FALSE(has(third, 0.5 * middle[1]));
}

TEST(FieldIntensity, AVertexMovesToItsNeighboursWeightedMeanUnlessThatFoldsATriangle) {
  const model::Model model = square();
  const mesh::Mesh mesh = square_with(model, {{0.3, -0.2}});
  const auto moved = [&](double left, double right) {
    std::vector<double> weights(mesh.vertex_count());
    for (int v = 0; v < mesh.vertex_count(); ++v)
      weights[v] = mesh.position(v).x > 0 ? right : left;
    return smoothed_nodes(mesh, model.device.layout, weights);
  };
  EXPECT_TRUE(has(moved(1, 1), {0, 0}));
  EXPECT_TRUE(has(moved(1, 3), {0.5, 0}));
  EXPECT_TRUE(has(moved(0, 1), {0.3, -0.2}));
  EXPECT_TRUE(has(moved(0, 0), {0.3, -0.2}));
}

TEST(FieldIntensity, TwoPassesBeatAsManyUniformUnknownsOnASquareCoax) {
  const auto solved = [](const char* refinement, int steps) {
    return solve(parse(fmt::format(R"(
        physics: PHYSICS_ELECTROSTATIC
        geometry {{name: "shield" rectangle {{from {{x: -1 y: -1}} to {{x: 1 y: 1}}}}}}
        geometry {{name: "core" material: "none" rectangle {{from {{x: -0.5 y: -0.5}} to {{x: 0.5 y: 0.5}}}}}}
        conditions {{name: "shield" potential {{constant: 0}}}}
        conditions {{name: "core" potential {{constant: 1}}}}
        outputs {{name: "C" capacitance {{names: "core"}}}}
        solve {{order: 2 size: 0.5 refinement: REFINEMENT_{} steps: {}}})",
                                   refinement, steps)))
        .result;
  };
  const v1::Result guided = solved("FIELD_INTENSITY", 2);
  v1::Result uniform;
  for (int steps = 0; uniform.unknowns() < guided.unknowns(); ++steps)
    uniform = solved("UNIFORM", steps);

  const std::vector<double> exact{10.2340925693681 * eps0};
  EXPECT_LT(deviation(output(guided, "C"), exact), deviation(output(uniform, "C"), exact));
  EXPECT_LE(deviation(output(guided, "C"), exact), output(guided, "C").error());
}

}  // namespace
}  // namespace denkai::testing
