#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"
#include "tests/core/support/refusals.h"
#include "tests/core/support/survey.h"

namespace denkai::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

const std::string cube = R"(
  space: SPACE_3D physics: PHYSICS_CURRENT
  materials {name: "one" conductivity: 1}
  geometry {name: "cell" material: "one" box {from {x: -1 y: -1 z: -1} to {x: 1 y: 1 z: 1}}})";
const std::string plates = R"(
  conditions {name: "low" at: "cell.xmin" potential {constant: -1}}
  conditions {name: "high" at: "cell.xmax" potential {constant: 1}})";

v1::Problem on_grid(const std::string& text, int cells,
                    v1::Interface interface = v1::INTERFACE_AUTO) {
  v1::Problem problem = parse(text);
  problem.mutable_solve()->set_cells(cells);
  problem.mutable_solve()->set_interface(interface);
  return problem;
}

/// A sphere, and the exact potential round it in a field of 1 along x.
std::string sphere_of(double k) {
  return cube + fmt::format(R"(
    materials {{name: "k" conductivity: {}}}
    geometry {{name: "grain" material: "k" sphere {{center {{x: 0.013 y: 0.027}} radius: 0.6}}}}
    conditions {{name: "cell" potential {{expression {{
      text: "-(x - 0.013) * (1 - ({}) / ((x - 0.013)^2 + (y - 0.027)^2 + z^2)^1.5) "}}}}}}
    outputs {{name: "E" field {{}}}})",
                            k, (k - 1) / (k + 2) * 0.216);
}

TEST(Grid3d, ASlantedInterfaceBetweenAnisotropicMediaIsExact) {
  // Past the plane n . p = 0.1 the gradient gains a n, which keeps the normal flux.
  const Vec3 n = geometry::Mat3::rotation(unit(Vec3{0, 1, 2}), 0.5) * Vec3{1, 0, 0};
  const Vec3 g{0.8, -0.5, 0.3};
  const geometry::Mat3 k{{3, 0, 0}, {0, 5, 0}, {0, 0, 2}};
  const double a = (dot(n, g) - dot(n, k * g)) / dot(n, k * n);
  const std::string text = cube + fmt::format(R"(
    materials {{name: "k" conductivity: [3, 5, 2]}}
    geometry {{material: "k" box {{from {{x: 0.1 y: -5 z: -5}} to {{x: 5 y: 5 z: 5}}}}
               rotate {{angle: 0.5 axis {{y: 1 z: 2}}}}}}
    geometry {{name: "frame" material: "none" extrude {{z: [-9, 9] polyline {{thickness: 8
      points [{{to {{x: -5 y: -5}}}}, {{to {{x: 5 y: -5}}}}, {{to {{x: 5 y: 5}}}},
              {{to {{x: -5 y: 5}}}}, {{to {{x: -5 y: -5}}}}]}}}}}}
    geometry {{name: "lid" material: "none" box {{from {{x: -9 y: -9 z: 1}} to {{x: 9 y: 9 z: 9}}}}
               repeat {{count: 2 move {{z: -10}}}}}}
    conditions {{name: "walls" at: ["frame", "lid"] potential {{expression {{
      text: "0.8 * x - 0.5 * y + 0.3 * z + ({}) * max(({}) * x + ({}) * y + ({}) * z - 0.1, 0) "}}}}}}
    outputs {{name: "near" field {{x: {} y: {} z: {}}}}}
    outputs {{name: "far" field {{x: {} y: {} z: {}}}}})",
                                              a, n.x, n.y, n.z, 0.099 * n.x, 0.099 * n.y,
                                              0.099 * n.z, 0.101 * n.x, 0.101 * n.y, 0.101 * n.z);
  const v1::Result result = solve(on_grid(text, 37)).result;
  const Vec3 far = -(g + a * n);
  EXPECT_LT(deviation(output(result, "near"), {-g.x, -g.y, -g.z}), 1e-7);
  EXPECT_LT(deviation(output(result, "far"), {far.x, far.y, far.z}), 1e-7);
}

TEST(Grid3d, LayersInSeriesAreExactHoweverThin) {
  for (const double thickness : {0.37, 1e-4}) {
    const std::string text = cube + plates +
                             fmt::format(R"(
      materials {{name: "k" conductivity: [1e-3, 4e-3, 2e-3]}}
      geometry {{material: "k" box {{from {{x: 0.21 y: -1 z: -1}} to {{x: {} y: 1 z: 1}}}}}}
      outputs {{name: "I" current: "high"}}
      outputs {{name: "J" flux_density {{x: {} y: 0.3}}}})",
                                         0.21 + thickness, 0.21 + thickness / 2);
    const double density = 2 / (2 - thickness + thickness / 1e-3);
    for (const auto interface : {v1::INTERFACE_SPLIT, v1::INTERFACE_HOMOGENIZED}) {
      if (thickness < 0.1 && interface == v1::INTERFACE_HOMOGENIZED) continue;
      const v1::Result result = solve(on_grid(text, 13, interface)).result;
      EXPECT_NEAR(output(result, "I").scalar(), 4 * density, 1e-6 * density);
      EXPECT_LT(deviation(output(result, "J"), {-density, 0, 0}), 1e-6 * density);
    }
  }
}

TEST(Grid3d, SplittingAndTheTensorAreOfSecondOrderAndAveragingOfFirst) {
  const auto order = [](v1::Interface interface) {
    const auto error = [&](int cells) {
      return deviation(output(solve(on_grid(sphere_of(8), cells, interface)).result, "E"),
                       {0.3, 0, 0});
    };
    return std::log(error(12) / error(36)) / std::log(3.0);
  };
  EXPECT_GT(order(v1::INTERFACE_SPLIT), 1.8);
  EXPECT_GT(order(v1::INTERFACE_HOMOGENIZED), 1.7);
  EXPECT_LT(order(v1::INTERFACE_AVERAGED), 1.3);
}

TEST(Grid3d, MultigridIsIndifferentToContrast) {
  for (const double k : {1e-6, 1.0, 1e6}) {
    EXPECT_LE(solve(on_grid(sphere_of(k), 32)).result.steps(0).iterations(), 16) << k;
  }
}

TEST(Grid3d, ThreadsChangeNoDigit) {
  const v1::Problem problem = on_grid(sphere_of(100), 40);
  EXPECT_EQ(components(solve(problem, {.threads = 1}).result.outputs(0)),
            components(solve(problem, {.threads = 3}).result.outputs(0)));
}

TEST(Grid3d, TheFieldFillsTheDomain) {
  const v1::Field field = solve(on_grid(sphere_of(5), 12)).field();
  double volume = 0;
  for (int t = 0; t < field.tetrahedra().regions_size(); ++t) {
    geometry::Tetrahedron shape;
    for (int k = 0; k < 12; ++k) {
      shape.corners[k / 3][k % 3] =
          field.nodes(3 * static_cast<int>(field.tetrahedra().nodes(4 * t + k / 3)) + k % 3);
    }
    ASSERT_GT(shape.volume(), 0);
    volume += shape.volume();
  }
  EXPECT_NEAR(volume, 8, 1e-10);
  EXPECT_EQ(field.quantities(1).values_size(), field.nodes_size());
  EXPECT_EQ(field.boundaries(0).triangles_size(), 3 * 6 * 2 * 12 * 12);
}

TEST(Grid3d, WhatIsTooFineIsReported) {
  const auto warnings = [](const std::string& more) {
    const auto list = solve(on_grid(cube + plates + more, 20)).result.warnings();
    return std::vector<std::string>(list.begin(), list.end());
  };
  EXPECT_THAT(
      warnings(R"(geometry {name: "bead" material: "none" sphere {center {} radius: 0.12}})"),
      Contains(HasSubstr("\"bead\" is under three cells across")));
  EXPECT_THAT(
      warnings(R"(geometry {material: "none" sphere {center {x: 0.4999 y: 0.03} radius: 0.5}})"),
      Contains(HasSubstr("too narrow for the grid")));
  EXPECT_THAT(warnings(R"(geometry {name: "wire" material: "none"
                                    box {from {z: -1} to {x: 0.001 y: 0.001 z: 1}}})"),
              Contains(HasSubstr("\"wire\" is under three cells across")));
}

TEST(Grid3d, AValueThatChangesWithinACellIsReported) {
  const auto with = [](const std::string& value) {
    return solve(on_grid(cube + fmt::format(R"(
      conditions {{name: "cell" potential {{expression {{text: "{}"}}}}}}
      outputs {{name: "u" potential {{y: 0.5}}}})",
                                            value),
                         12))
        .result;
  };
  const v1::Result spike = with("exp(-((x - 0.1234) / 0.003)^2)");
  EXPECT_THAT(spike.warnings(), Contains(HasSubstr("rises and falls within a cell")));
  EXPECT_FALSE(output(spike, "u").has_error());
  EXPECT_THAT(with("sign(x - 0.1234)").warnings(), Contains(HasSubstr("jumps within a cell")));
  EXPECT_THAT(with("sin(3 * x) * y").warnings(), ::testing::IsEmpty());
}

TEST(Grid3d, LongCellsAtASharpEdgeAreReported) {
  const std::string notched_bar = cube + R"(
    geometry {name: "bar" material: "one" box {from {x: -1 y: -1 z: -1} to {x: 40 y: 1 z: 1}}}
    geometry {material: "none" box {from {x: 20 z: -1} to {x: 21 y: 1 z: 1}}}
    conditions {name: "low" at: "bar.xmin" potential {constant: 0}}
    conditions {name: "high" at: "bar.xmax" potential {constant: 1}})";
  EXPECT_THAT(solve(on_grid(notched_bar, 8)).result.warnings(),
              Contains(HasSubstr("the cells are too long")));
}

TEST(Grid3d, AProbeKeepsItsSideOfAThinCurvedWall) {
  const v1::Result result = solve(on_grid(cube + R"(
    geometry {name: "tube" material: "none"
              revolve {rectangle {from {x: 0.8 y: -1} to {x: 0.8001 y: 1}}}}
    geometry {name: "rod" material: "none" cylinder {from {z: -1} to {z: 1} radius: 0.4}}
    conditions {name: "tube" potential {constant: 0}}
    conditions {name: "rod" potential {constant: 1}}
    outputs {name: "E" field {x: 0.63992 y: 0.47994 z: 0.05}})",
                                          20))
                                .result;
  const double field = 1 / (0.7999 * std::log(2.0));
  EXPECT_LT(deviation(output(result, "E"), {0.8 * field, 0.6 * field, 0}), 0.05 * field);
}

TEST(Grid3d, ErrorsCoverTheMouthsOfANarrowSlot) {
  const v1::Result result = solve(on_grid(cube + plates + R"(
    geometry {material: "none" box {from {x: 0.1 y: -1 z: -1} to {x: 0.4 y: 0.2 z: 1}}}
    geometry {material: "none" box {from {x: 0.1 y: 0.2001 z: -1} to {x: 0.4 y: 1 z: 1}}}
    outputs {name: "I" current: "high"})",
                                          20))
                                .result;
  // In squares: the slot, the rest of the cell, and each mouth by conformal mapping.
  const double mouth = (std::log(2 / (4e-4 * std::sin(0.6 * pi))) + 1) / pi;
  const double exact = 4 / (3000 + 1.7 / 2 + 2 * mouth);
  EXPECT_NEAR(output(result, "I").scalar(), exact, output(result, "I").error());
}

TEST(Grid3d, ErrorsCoverThePeakInANarrowCurvedGap) {
  const v1::Result result = solve(on_grid(cube + R"(
    geometry {name: "ball" material: "none" sphere {center {x: -0.497} radius: 0.5}}
    conditions {name: "low" at: "cell.xmin" potential {constant: 0}}
    conditions {name: "ball" potential {constant: 1}}
    outputs {name: "peak" peak_field {names: "ball"}})",
                                          24))
                                .result;
  // Within 1 % of the voltage over the gap.
  EXPECT_NEAR(output(result, "peak").scalar(), 1 / 0.003, output(result, "peak").error());
}

TEST(Grid3d, RefusesByName) {
  const std::string job = cube + plates + "solve {cells: 12}";
  expect_refusals({
      {job +
           R"(geometry {name: "wire" material: "none" cylinder {from {z: -1} to {z: 1} radius: 0.01}})",
       "solve.cells", Reason::limit_exceeded, "under 200 cells"},
      {job + R"(geometry {name: "foil" sheet {circle {center {} radius: 0.5} z: 0}})",
       "solve.method", Reason::not_applicable, "a sheet of no thickness"},
      {job + R"(geometry {material: "none" box {from {x: 0.1 y: -1 z: -1} to {x: 0.4 y: 0.2 z: 1}}}
                geometry {material: "none" box {from {x: 0.1 y: 0.20000002 z: -1} to {x: 0.4 y: 1 z: 1}}})",
       "solve.method", Reason::limit_exceeded, "too close for a grid"},
      {job + R"(outside: "one")", "solve.method", Reason::not_applicable, "open space"},
      {cube + "solve {cells: 12}", "solve.method", Reason::not_applicable,
       "sets the potential's level"},
      {cube + plates + "solve {cells: 500}", "solve.cells", Reason::limit_exceeded, "nodes"},
  });
}

void check_on_grid(KnownProblem known, Random& random, Effectivities& effectivities) {
  known.problem.mutable_solve()->set_method(v1::METHOD_GRID);
  known.problem.mutable_solve()->set_max_unknowns(static_cast<int>(random.decades(4e4, 8e4)));
  if (random.chance(0.2)) known.problem.mutable_solve()->set_interface(v1::INTERFACE_HOMOGENIZED);
  try {
    effectivities.check(known, solve(known.problem, {.threads = 1}).result);
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), HasSubstr("a grid could miss it"))
        << known.problem.ShortDebugString();
  }
}

TEST(Grid3d, ErrorsCoverClosedForms) {
  Effectivities effectivities;
  int seed = 0;
  for (const auto family : {layered_ball, sphere_in_box, charged_slab, bent_bar}) {
    for (int k = 0; k < draws(2); ++k) {
      SCOPED_TRACE(seed = seed % 4 + 4 * k);
      Random random(seed);
      check_on_grid(family(random), random, effectivities);
    }
    ++seed;
  }
  effectivities.print();
}

TEST(Grid3d, ErrorsCoverExtrudedAndRevolvedDevices) {
  Effectivities effectivities;
  for (int seed = 0; seed < draws(10); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    if (auto known = twin_of_2d(random, {.revolved = seed % 2 == 0})) {
      check_on_grid(std::move(*known), random, effectivities);
    }
  }
  effectivities.print();
}

}  // namespace
}  // namespace denkai::testing
