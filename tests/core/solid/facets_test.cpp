#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/constants.h"
#include "tests/core/solid/surfaces.h"
#include "tests/core/support/refusals.h"

namespace denkai::testing {
namespace {

constexpr double per_radius = 4 * pi * eps0;
const Surface cube = box_surface({}, {1, 1, 1});

std::string conductor(const std::string& kind) {
  return "geometry {name: 'a' material: 'none' " + kind + "}";
}

/// The charge "Q" on a grounded box is less that within it, which tells the volume of "charged".
const std::string charged_box = R"(physics: PHYSICS_ELECTROSTATIC
  materials {name: "charged" charge_density: 1}
  geometry {name: "box" box {from {x: -2 y: -2 z: -2} to {x: 2 y: 2 z: 2}}}
  conditions {name: "box" potential {constant: 0}} outputs {name: "Q" charge: "box"} )";

TEST(Facets, ACubeOfManyRoundedTrianglesCostsSixPanels) {
  const geometry::Mat3 turn = geometry::Mat3::rotation(unit(Vec3{1, 2, 3}), 0.8);
  const Surface rounded = mapped(box_surface({}, {1, 1, 1}, 7), [&](Vec3 p) {
    p = turn * p;
    return Vec3{static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z)};
  });
  const v1::Result result =
      solved(lone_conductor + conductor(facets(rounded)), v1::METHOD_BEM, 1e-4);
  expect_covered(result, "C", per_radius * cube_capacitance, 1e-6);
  EXPECT_LT(result.unknowns(), 600);
}

TEST(Facets, AnOpenSurfaceIsASheet) {
  const Surface all = box_surface({}, {1, 1, 1}, 3);
  const std::string plate = "geometry {name: 'a' " + facets({all.begin(), all.begin() + 18}) + "}";
  // Read's value.
  expect_covered(solved(lone_conductor + plate, v1::METHOD_BEM, 1e-4), "C", per_radius * 0.3667874,
                 1e-6);
}

TEST(Facets, NestedShellsAreCavitiesAndIslands) {
  const auto shell = [](double half) {
    return box_surface({-half, -half, -half}, {half, half, half});
  };
  const std::string nest =
      "geometry {material: 'charged' " + facets(shell(0.3) + shell(1.3) + shell(0.8)) + "}";
  const double volume = 8 * (std::pow(1.3, 3) - std::pow(0.8, 3) + std::pow(0.3, 3));
  for (const v1::Method method : {v1::METHOD_FEM, v1::METHOD_GRID}) {
    expect_covered(solved(charged_box + nest, method, 0.1), "Q", -volume, 1e-9);
  }
}

TEST(Facets, AreTurnedRepeatedAndPaintedInOrder) {
  // Two cubes overlap by an eighth. A later box takes an eighth from one, and a later cube another.
  const std::string shapes = "geometry {material: 'charged' " + facets(cube) + R"(
      rotate {angle: 1.5707963267948966} repeat {count: 2 move {x: 0.5 y: 0.5 z: 0.5}}}
    geometry {box {from {x: -1.5 y: -1 z: -1} to {x: -0.5 y: 0.5 z: 0.5}}}
    geometry {move {y: 1 z: 1} )" +
                             facets(box_surface({}, {0.8, 0.8, 0.8})) + "}";
  expect_covered(solved(charged_box + shapes, v1::METHOD_FEM, 0.1), "Q", -(2 - 3.0 / 8), 1e-9);
}

TEST(Facets, AFacetedBallHasItsOwnVolumeAndNotTheSpheres) {
  for (const int quarterings : {0, 2, 4}) {
    const Surface ball = ball_surface(quarterings);
    const std::string shape = "geometry {material: 'charged' " + facets(ball) + "}";
    for (const v1::Method method : {v1::METHOD_FEM, v1::METHOD_GRID}) {
      expect_covered(solved(charged_box + shape, method, 0.1), "Q", -volume_of_convex(ball), 1e-9);
    }
  }
}

TEST(Facets, FineOnesArePassedOverWithinTheErrorThatIsReported) {
  // The capacitance is at least that of the ball of equal volume, and here hardly more.
  const Surface ball = ball_surface(4);
  const double radius = std::cbrt(volume_of_convex(ball) * 3 / (4 * pi));
  const std::string problem = lone_conductor + conductor(facets(ball));
  const v1::Result by_panels = solved(problem, v1::METHOD_BEM, 1e-2);
  expect_covered(by_panels, "C", per_radius * radius, 5e-5);
  EXPECT_LT(by_panels.unknowns(), 1000);
  expect_covered(solved(problem, v1::METHOD_FEM, 1e-2), "C", per_radius * radius, 5e-5);
}

TEST(Facets, ARoughScanIsPassedOverToo) {
  // Bumps of no mean height count only by their squares, times their wave number: here under 3e-4.
  const Surface scan = mapped(ball_surface(5), [](Vec3 p) {
    return (1 + 0.004 * std::sin(1e4 * dot(p, {1.1, 2.3, 3.7}))) * p;
  });
  double volume = 0;
  for (const auto& [a, b, c] : scan) volume += std::abs(dot(a, cross(b, c))) / 6;
  const v1::Result result = solved(lone_conductor + conductor(facets(scan)), v1::METHOD_BEM, 1e-2);
  expect_covered(result, "C", per_radius * std::cbrt(volume * 3 / (4 * pi)), 3e-4);
  EXPECT_LT(result.unknowns(), 5000);
}

TEST(Facets, APolarisedBallKeepsItsArea) {
  // The film takes all but a millionth of the voltage.
  const Surface ball = ball_surface(4);
  const std::string problem = R"(physics: PHYSICS_CURRENT outside: "bath"
    materials {name: "bath" conductivity: 1e6} polarizations {name: "film" linear {resistance: 1}}
    conditions {name: "a" potential {constant: 1} polarization {curve: "film"}}
    outputs {name: "I" current: "a"})" +
                              conductor(facets(ball));
  for (const v1::Method method : {v1::METHOD_BEM, v1::METHOD_FEM}) {
    expect_covered(solved(problem, method, 1e-2), "I", area_of(ball), 2e-6);
  }
}

TEST(Facets, ABodyThatCrossesAWallIsCutThere) {
  // The plane passes through no node, and leaves half of the ball.
  const Surface ball = ball_surface(2);
  const std::string shapes =
      "geometry {material: 'charged' rotate {angle: 0.3 axis {x: 1 y: 2}} " + facets(ball) + R"(}
    geometry {box {from {x: -1.5 y: -1.5 z: -1.5} to {x: 1.5 y: 1.5}}})";
  expect_covered(solved(charged_box + shapes, v1::METHOD_FEM, 0.1), "Q",
                 -volume_of_convex(ball) / 2, 1e-9);
}

TEST(Facets, ConformingVolumesAndNamedWallsMakeALayeredCapacitor) {
  const Surface lower = box_surface({}, {1, 1, 1}, 2);
  const Surface upper = box_surface({0, 0, 1}, {1, 1, 3}, 2);
  const auto sheet = [](const char* name, const Surface& box, std::ptrdiff_t face) {
    return fmt::format("geometry {{name: '{}' {}}}", name,
                       facets({box.begin() + 8 * face, box.begin() + 8 * face + 8}, "sheet: true"));
  };
  const std::string problem =
      "physics: PHYSICS_ELECTROSTATIC materials {name: 'glass' permittivity: 4} geometry {" +
      facets(lower) + "} geometry {material: 'glass' " + facets(upper) + "}" +
      sheet("bottom", lower, 4) + sheet("top", upper, 5) + sheet("between", lower, 5) + R"(
      conditions {name: "bottom" potential {constant: 0}} conditions {name: "top" potential {constant: 1}}
      conditions {name: "between" charge: 0}
      outputs {name: "Q" charge: "top"} outputs {name: "V" voltage: "between"})";
  for (const v1::Method method : {v1::METHOD_BEM, v1::METHOD_FEM}) {
    const v1::Result result = solved(problem, method, 1e-3);
    expect_covered(result, "Q", eps0 / 1.5);
    expect_covered(result, "V", 1 / 1.5);
  }
}

TEST(Facets, CurvedTrianglesKeepTheirCurvature) {
  // Flat, they would give 2.6 % less. A parabola strays from these arcs by under 5e-5.
  const std::string ball =
      conductor(facets(ball_surface(3), "", [](Vec3 a, Vec3 b) { return unit(a + b); }));
  for (const v1::Method method : {v1::METHOD_BEM, v1::METHOD_FEM}) {
    expect_covered(solved(lone_conductor + ball, method, 1e-3), "C", per_radius, 5e-5);
  }
}

TEST(Facets, AFlatSheetKeepsItsCurvedRim) {
  Surface fan;
  const auto rim = [](int k) { return lifted(geometry::direction(2 * pi * (k % 24) / 24)); };
  for (int k = 0; k < 24; ++k) fan.push_back({Vec3{}, rim(k), rim(k + 1)});
  const auto middle = [](Vec3 a, Vec3 b) {
    return a == Vec3{} || b == Vec3{} ? (a + b) / 2 : unit(a + b);
  };
  const std::string disc = "geometry {name: 'a' " + facets(fan, "", middle) + "}";
  expect_covered(solved(lone_conductor + disc, v1::METHOD_BEM, 1e-4), "C", 8 * eps0, 1e-5);
  // A polygon would give 0.6 % less.
  expect_covered(solved(lone_conductor + disc, v1::METHOD_FEM, 4e-3), "C", 8 * eps0, 1e-5);
}

TEST(Facets, FaultsAreRefusedWithTheirPlace) {
  const auto with = [](const std::string& kind) {
    return "space: SPACE_3D " + lone_conductor + conductor(kind);
  };
  const std::string three = "facets {coordinates: [0, 0, 0, 1, 0, 0, 0, 1, 0] ";
  const Surface wall = {{Vec3{0, 0, 0}, {1, 1, 0}, {1, 1, 1}},
                        {Vec3{0, 0, 0}, {0, 0, 1}, {1, 1, 1}}};
  const Surface flag = {{Vec3{5, 0, 0}, {6, 0, 0}, {5, 1, 0}}};
  expect_refusals({
      {with(three + "corners: [0, 1, 3]}"), "geometry[0].facets.corners[2]", Reason::invalid_value,
       "no node 3"},
      {with(three + "corners: [0, 1]}"), "geometry[0].facets.corners", Reason::invalid_value,
       "three nodes"},
      {with(three + "corners: [0, 1, 2] faces: [1, 2]}"), "geometry[0].facets.faces",
       Reason::invalid_value, "each triangle"},
      {with(three + "corners: [0, 1, 1]}"), "geometry[0]", Reason::invalid_shape,
       "no area near (0, 0, 0)"},
      {with(facets(cube + Surface{cube[0]})), "geometry[0]", Reason::invalid_shape, "twice"},
      {with(facets(cube + wall)), "geometry[0]", Reason::invalid_shape,
       "3 triangles of a solid share an edge near (0, 0, 0.5)"},
      {with(facets(cube + flag)), "geometry[0]", Reason::invalid_shape, "a shape each"},
      {with(facets(cube + box_surface({0.9, 0.9, 0.9}, {2, 2, 2}))), "geometry[0]",
       Reason::invalid_shape, "crosses or touches itself near (1, 0.9"},
  });
}

std::string path(const std::vector<geometry::Vec2>& points) {
  std::string text = "paths {";
  for (const auto [x, y] : points) text += fmt::format("points {{to {{x: {} y: {}}}}} ", x, y);
  return text + "} ";
}

std::string square(double x, double half) {
  return path({{x - half, -half}, {x + half, -half}, {x + half, half}, {x - half, half}});
}

TEST(Outlines, LoopsMayHavePiecesHolesAndIslands) {
  const std::string loops = "loops {" + square(0.9, 0.7) + square(0.9, 0.5) + square(0.9, 0.3) +
                            square(0.9, 0.1) + square(1.8, 0.1) + "}";
  const double nest = 4 * (0.49 - 0.25 + 0.09 - 0.01);
  const std::string charged = charged_box + "geometry {material: 'charged' ";
  expect_covered(solved(charged + "extrude {z: [0, 0.5] " + loops + "}}", v1::METHOD_FEM, 0.1), "Q",
                 -0.5 * (nest + 0.04), 1e-9);
  // By Pappus's rule.
  const std::string rings =
      "loops {" + square(0.8, 0.5) + square(0.8, 0.25) + square(1.6, 0.2) + "}";
  expect_covered(solved(charged + "revolve {" + rings + "}}", v1::METHOD_FEM, 0.1), "Q",
                 -2 * pi * (0.8 * 0.75 + 1.6 * 0.16), 1e-9);
  const std::string sheet = "geometry {name: 's' sheet {z: 0 " + loops + R"(}}
                             conditions {name: "s" surface_charge {constant: 1}})";
  expect_covered(solved(charged_box + sheet, v1::METHOD_FEM, 0.1), "Q", -(nest + 0.04), 1e-9);
}

TEST(Outlines, LinesMayBeSeveralAndBranch) {
  const std::string lines = "lines {" + path({{0.5, 0}, {1.5, 0}}) + path({{1, -0.5}, {1, 0.5}}) +
                            path({{0.5, 1}, {1, 1}, {1, 1.5}}) + "}";
  const auto charge = [&](const std::string& kind) {
    return solved(charged_box + "geometry {name: 's' " + kind + lines + R"(}}
                  conditions {name: "s" surface_charge {constant: 1}})",
                  v1::METHOD_FEM, 0.1);
  };
  expect_covered(charge("extrude {z: [0, 0.5] "), "Q", -0.5 * 3, 1e-9);
  expect_covered(charge("revolve {"), "Q", -2 * pi * (1 + 1 + 0.375 + 0.5), 1e-9);
}

}  // namespace
}  // namespace denkai::testing
