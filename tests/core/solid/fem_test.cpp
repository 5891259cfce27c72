#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/constants.h"
#include "core/forecast.h"
#include "core/linalg/legendre.h"
#include "tests/core/solid/known_solids.h"
#include "tests/core/support/refusals.h"
#include "tests/core/support/survey.h"

namespace denkai::testing {
namespace {

const std::string magnetic = "space: SPACE_3D physics: PHYSICS_MAGNETOSTATIC ";
const std::string square_coil = R"(
  geometry {name: "w" winding {rectangle {from {x: -1 y: -1} to {x: 1 y: 1}} thickness: 0.5 z: [-1, 1]}}
  coils {name: "coil" current: 2 turns {shape: "w" turns: 50}})";

v1::Problem for_elements(const std::string& text) {
  v1::Problem problem = parse(text);
  problem.mutable_solve()->set_method(v1::METHOD_FEM);
  return problem;
}

void expect_covered(const v1::Result& result, const std::string& name,
                    const std::vector<double>& exact) {
  EXPECT_LE(deviation(output(result, name), exact), output(result, name).error()) << name;
}

TEST(Fem3d, EveryOrderIsExactForItsPolynomials) {
  for (int order = 1; order <= 6; ++order) {
    // The real part of (x + i y / 2)^order is harmonic where the permittivity is 1 and 4.
    const auto exact = [&](double x, double y) {
      return std::pow(Complex(x + 3, y / 2), order).real();
    };
    const v1::Result result = solve(for_elements(fmt::format(R"(
      space: SPACE_3D physics: PHYSICS_ELECTROSTATIC
      materials {{name: "m" permittivity: [1, 4, 2]}}
      geometry {{name: "b" material: "m" box {{from {{}} to {{x: 1 y: 2 z: 1}}}}}}
      conditions {{name: "b" potential {{expression {{
        text: "((x + 3)^2 + y^2 / 4)^({0} / 2) * cos({0} * atan2(y / 2, x + 3)) + z"}}}}}}
      outputs {{name: "V" potential {{x: 0.3 y: 0.9 z: 0.6}}}}
      solve {{order: {0} steps: 0 size: 0.8}})",
                                                             order)))
                                  .result;
    EXPECT_NEAR(output(result, "V").scalar(), exact(0.3, 0.9) + 0.6, 1e-7 * exact(1, 0)) << order;
  }
}

TEST(Fem3d, AnInsulatingSheetPartsTheCurrent) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_CURRENT
    materials {name: "m" conductivity: 2}
    geometry {name: "tank" material: "m" box {from {} to {x: 1 y: 1 z: 1}}}
    geometry {name: "wall" sheet {rectangle {from {} to {x: 1 y: 1}} z: 0.4}}
    geometry {name: "gate" sheet {rectangle {from {} to {x: 0.5 y: 1}} z: 0.2}}
    conditions {name: "back" at: "wall.back" potential {constant: 1}}
    conditions {name: "front" at: "wall.front" insulating: true}
    conditions {name: "floor" at: "tank.zmin" potential {constant: 0}}
    conditions {name: "lid" at: "tank.zmax" potential {constant: 7}}
    outputs {name: "I" current: "back"}
    outputs {name: "half" current_through {names: "gate.back"}}
    outputs {name: "above" potential {x: 0.5 y: 0.5 z: 0.41}})"))
                                .result;
  EXPECT_NEAR(output(result, "I").scalar(), 5, 1e-6);
  EXPECT_NEAR(output(result, "half").scalar(), 2.5, 1e-6);
  EXPECT_NEAR(output(result, "above").scalar(), 7, 1e-6);
}

TEST(Fem3d, WithNoFixedPotentialTheMeanIsZero) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_CURRENT
    materials {name: "m" conductivity: 2}
    geometry {name: "rod" material: "m" cylinder {from {} to {x: 3} radius: 1}}
    conditions {name: "in" at: "rod.start" current_density {constant: 4}}
    conditions {name: "out" at: "rod.end" current_density {constant: -4}}
    outputs {name: "V" potential {x: 0.5}}
    outputs {name: "I" current: "in"})"))
                                .result;
  expect_covered(result, "V", {2});
  expect_covered(result, "I", {4 * pi});
  EXPECT_THAT(result.warnings(0), ::testing::HasSubstr("the mean potential is taken as 0 V"));
}

TEST(Fem3d, APolarisedBallCorrodesEvenly) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_CURRENT outside: "sea"
    materials {name: "sea" conductivity: 3}
    polarizations {name: "zinc" butler_volmer {exchange_current: 0.5 anodic_slope: 0.1}}
    geometry {name: "ball" material: "none" sphere {center {} radius: 0.1}}
    conditions {name: "ball" current: 2 polarization {curve: "zinc"}}
    outputs {name: "V" voltage: "ball"}
    outputs {name: "even" uniformity {names: "ball"}}
    solve {tolerance: 0.1})"))
                                .result;
  const double density = 2 / (4 * pi * 0.01);
  EXPECT_TRUE(result.converged());
  expect_covered(result, "V", {2 / (4 * pi * 3 * 0.1) + 0.1 * std::log10(density / 0.5)});
  expect_covered(result, "even.max", {density});
  expect_covered(result, "even.min", {density});
}

TEST(Fem3d, NothingCancelsInALinkedRing) {
  const v1::Result result = solve(for_elements(magnetic + R"(
    materials {name: "iron" permeability: 1e5}
    geometry {box {from {x: -5 y: -5 z: -3} to {x: 6 y: 5 z: 3}}}
    geometry {material: "iron" revolve {rectangle {from {x: 2 y: -0.5} to {x: 3 y: 0.5}}}}
    geometry {name: "w" winding {rectangle {from {x: -1 y: -1} to {x: 1 y: 1}} thickness: 0.5 z: [-0.3, 0.3]}
              rotate {angle: -1.5707963267948966 axis {x: 1}} move {x: 2.5}}
    coils {name: "coil" current: 0.1 turns {shape: "w" turns: 100}}
    outputs {name: "L" inductance {names: "coil"}})"))
                                .result;
  const double ideal = 1e4 * 1e5 * mu0 * std::log(1.5) / (2 * pi);
  EXPECT_NEAR(output(result, "L").scalar(), ideal, 2e-3 * ideal);
}

TEST(Fem3d, BetweenPlanesOfSymmetryASolenoidIsEndless) {
  const v1::Result result = solve(for_elements(magnetic + R"(
    geometry {name: "room" box {from {x: -2 y: -2 z: -1} to {x: 2 y: 2 z: 1}}})" +
                                               square_coil + R"(
    geometry {name: "cut" material: "none" box {from {x: -3 y: -3 z: -2} to {x: 3 y: 3 z: 0.2}}
              repeat {count: 2 move {z: 2.9}}}
    conditions {name: "cut" flux: FLUX_DIRECTION_NORMAL}
    outputs {name: "inside" field {x: 0.3 z: 0.5}}
    outputs {name: "within" field {x: 1.25 z: 0.5}})"))
                                .result;
  EXPECT_LT(deviation(output(result, "inside"), {0, 0, 50}), 0.05);
  EXPECT_LT(deviation(output(result, "within"), {0, 0, 25}), 0.05);
}

TEST(Fem3d, AMagnetInAFieldFeelsItsTorque) {
  const v1::Result result = solve(for_elements(magnetic + R"(
    outside: "vacuum" applied_field {y: 0.1}
    materials {name: "magnet" remanence {x: 1.2}}
    geometry {name: "ball" material: "magnet" sphere {center {x: 0.3} radius: 1}}
    outputs {name: "T" torque {names: "ball"}})"))
                                .result;
  EXPECT_TRUE(result.converged());
  expect_covered(result, "T", {0, 0, 1.2 / mu0 * 4 * pi / 3 * 0.1});
}

/// Its torque in a uniform field goes by its moment: the mean area within its turns.
void expect_moment(const std::string& window, const std::function<double(double)>& area,
                   double within) {
  const v1::Result result = solve(for_elements(magnetic + fmt::format(R"(
    outside: "vacuum" applied_field {{x: 0.1}}
    geometry {{name: "w" winding {{{} thickness: 0.8 z: [-0.3, 0.3]}}}}
    coils {{name: "coil" current: 1 turns {{shape: "w" turns: 100}}}}
    outputs {{name: "T" torque {{names: "w"}}}}
    solve {{order: 3 steps: 0}})",
                                                                      window)))
                                .result;
  const double torque = 10 * linalg::integrate(area, 0, 0.8) / 0.8;
  expect_covered(result, "T", {0, torque, 0});
  EXPECT_LT(deviation(output(result, "T"), {0, torque, 0}), within * torque);
}

TEST(Fem3d, ACurrentTurnsSharplyAtTheCornersOfAWindow) {
  expect_moment(
      "rectangle {from {x: -1 y: -0.6} to {x: 1 y: 0.6}}",
      [](double out) { return 4 * (1 + out) * (0.6 + out); }, 1e-4);
  expect_moment(
      "rectangle {from {x: -1 y: -0.6} to {x: 1 y: 0.6} radius: 0.6}",
      [](double out) { return (1.6 + pi * (0.6 + out)) * (0.6 + out); }, 1e-4);
  const auto half_disc = [](double out) {
    return std::pow(1 + out, 2) * std::acos(-out / (1 + out)) + out * std::sqrt(1 + 2 * out);
  };
  expect_moment("polygon {points {to {x: 1}} points {to {x: -1} through {y: 1}}}", half_disc, 1e-2);
}

TEST(Fem3d, TheEnergyInABallOfNothingHasTheErrorOfItsVolume) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_ELECTROSTATIC
    geometry {name: "cell" box {from {x: -1 y: -1 z: -1} to {x: 1 y: 1 z: 1}}}
    geometry {name: "ball" sphere {center {} radius: 0.6}}
    conditions {name: "floor" at: "cell.zmin" potential {constant: 0}}
    conditions {name: "lid" at: "cell.zmax" potential {constant: 2}}
    outputs {name: "W" energy {names: "ball"}})"))
                                .result;
  const double energy = eps0 / 2 * 4 * pi / 3 * std::pow(0.6, 3);
  expect_covered(result, "W", {energy});
  EXPECT_NEAR(output(result, "W").scalar(), energy, 1e-4 * energy);
}

TEST(Fem3d, TheAreaOfAnInletCountsInTheErrorAtTheOutlet) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_CURRENT
    materials {name: "m" conductivity: 2}
    geometry {name: "tank" material: "m" box {from {x: -2 y: -2} to {x: 2 y: 2 z: 2}}}
    geometry {name: "inlet" sheet {circle {center {} radius: 1} z: 2}}
    conditions {name: "inlet" current_density {constant: 1}}
    conditions {name: "outlet" at: "tank.zmin" potential {constant: 0}}
    outputs {name: "I" current: "outlet"}
    solve {order: 2 steps: 0})"))
                                .result;
  expect_covered(result, "I", {-pi});
}

TEST(Fem3d, TheErrorCoversTheFringeOfANarrowGap) {
  const v1::Result result = solve(for_elements(R"(
    space: SPACE_3D physics: PHYSICS_ELECTROSTATIC outside: "vacuum"
    geometry {name: "top" sheet {circle {center {} radius: 1} z: 0.002}}
    geometry {name: "bottom" sheet {circle {center {} radius: 1} z: 0}}
    conditions {name: "top" potential {constant: 0.5}}
    conditions {name: "bottom" potential {constant: -0.5}}
    outputs {name: "Q" charge: "top"}
    solve {order: 3 tolerance: 2e-2 max_unknowns: 80000})"))
                                .result;
  // Kirchhoff's formula, which is good to 1e-5 here.
  const double charge = eps0 * (pi / 0.002 + std::log(16 * pi / 0.002) - 1);
  expect_covered(result, "Q", {charge});
  EXPECT_NEAR(output(result, "Q").scalar(), charge, 2e-2 * charge);
}

const std::string cube_in_cube = R"(
  space: SPACE_3D physics: PHYSICS_ELECTROSTATIC
  geometry {name: "shield" box {from {x: -1 y: -1 z: -1} to {x: 1 y: 1 z: 1}}}
  geometry {name: "core" material: "none" box {from {x: -0.5 y: -0.5 z: -0.5} to {x: 0.5 y: 0.5 z: 0.5}}}
  conditions {name: "shield" potential {constant: 0}}
  conditions {name: "core" potential {constant: 1}}
  outputs {name: "C" capacitance {names: "core"}})";

TEST(Fem3d, ThreadsChangeNoDigitAndTheFieldFillsTheDomain) {
  const v1::Problem problem = for_elements(cube_in_cube);
  const Solution solution = solve(problem, {.threads = 3});
  EXPECT_EQ(solution.result.outputs(0).scalar(),
            solve(problem, {.threads = 1}).result.outputs(0).scalar());
  EXPECT_GT(solution.result.steps().rbegin()->iterations(), 5)
      << "the iterative solver should have run";
  expect_covered(solution.result, "C", {1.6935524561e-10});
  const v1::Field field = solution.field();
  const auto node = [&](int t, int k) {
    const int n = 3 * static_cast<int>(field.tetrahedra().nodes(10 * t + k));
    return Vec3{field.nodes(n), field.nodes(n + 1), field.nodes(n + 2)};
  };
  double volume = 0;
  for (int t = 0; t < field.tetrahedra().regions_size(); ++t) {
    volume += geometry::Tetrahedron{{node(t, 0), node(t, 1), node(t, 2), node(t, 3)}}.volume();
    for (int edge = 0; edge < 6; ++edge) {
      const auto [a, b] = geometry::edge_corners[edge];
      ASSERT_LT(distance(node(t, 4 + edge), lerp(node(t, a), node(t, b), 0.5)), 1e-12);
    }
  }
  EXPECT_NEAR(volume, 7, 1e-10);
  const double expected =
      forecast(problem)->unknowns / static_cast<double>(solution.result.unknowns());
  EXPECT_LT(std::max(expected, 1 / expected), 3);
}

TEST(Fem3d, RefusesByName) {
  const std::string room =
      R"(geometry {name: "room" box {from {x: -3 y: -3 z: -3} to {x: 3 y: 3 z: 3}}})";
  expect_refusals({
      {cube_in_cube + "solve {refinement: REFINEMENT_FIELD_INTENSITY}", "solve.refinement",
       Reason::not_applicable, "2D"},
      {cube_in_cube + "solve {size: 1e-3}", "solve.size", Reason::limit_exceeded, "first mesh"},
      {magnetic + room + R"(coils {name: "c" current: 1 turns {shape: "room" turns: 1}})",
       "coils[0].turns[0].shape", Reason::not_applicable, "winding"},
      {magnetic + room + square_coil + "geometry {sphere {center {x: 1.3} radius: 0.4}}",
       "coils[0].turns[0].shape", Reason::ill_posed, "would cut its turns"},
      {magnetic + room + square_coil + R"(
         geometry {name: "core" material: "none" box {from {z: -2} to {x: 0.5 y: 0.5 z: 2}}}
         conditions {name: "core" flux: FLUX_DIRECTION_NORMAL})",
       "conditions[0]", Reason::not_applicable, "right angles"},
      {"space: SPACE_3D physics: PHYSICS_ELECTROSTATIC " + room +
           R"(conditions {name: "room" charge: 1})",
       "conditions[0]", Reason::ill_posed, "do not balance"},
  });
}

/// At a random tolerance or order, and small enough to be quick.
void check(KnownProblem known, Random& random, Effectivities& effectivities) {
  v1::SolveSettings& settings = *known.problem.mutable_solve();
  settings.set_tolerance(random.decades(3e-4, 1e-1));
  settings.set_max_unknowns(static_cast<int>(random.decades(1e4, 5e4)));
  if (random.chance(0.25)) settings.set_order(1 + random.below(3));
  try {
    effectivities.check(known, solve(known.problem).result);
  } catch (const std::runtime_error& error) {
    ADD_FAILURE() << error.what() << "\n" << known.problem.ShortDebugString();
  }
}

TEST(Fem3d, ErrorsCoverClosedForms) {
  const std::array families{layered_ball, sphere_in_box,   charged_slab, bent_bar,
                            open_disc,    sphere_in_field, block_magnet};
  Effectivities effectivities;
  for (int seed = 0; seed < draws(families.size()); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    check(families[seed % families.size()](random), random, effectivities);
  }
  effectivities.print();
}

TEST(Fem3d, ElectricDevicesAgreeWithTheir2dTwins) {
  Effectivities effectivities;
  for (int seed = 0; seed < draws(6); ++seed) {
    SCOPED_TRACE(seed);
    Random random(100 + seed);
    if (auto known = twin_of_2d(random, {.revolved = seed % 3 > 0, .beyond_grids = true})) {
      check(std::move(*known), random, effectivities);
    }
  }
  effectivities.print();
}

TEST(Fem3d, MagneticDevicesAgreeWithTheir2dTwins) {
  Effectivities effectivities;
  for (int seed = 0; seed < draws(2); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    if (auto known = magnetic_twin(random)) check(std::move(*known), random, effectivities);
  }
  effectivities.print();
}

}  // namespace
}  // namespace denkai::testing
