#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/constants.h"
#include "core/forecast.h"
#include "tests/core/solid/known_solids.h"
#include "tests/core/support/refusals.h"
#include "tests/core/support/survey.h"

namespace denkai::testing {
namespace {

const std::string in_vacuum = "space: SPACE_3D physics: PHYSICS_ELECTROSTATIC outside: 'vacuum' ";
const std::string in_bath =
    "space: SPACE_3D physics: PHYSICS_CURRENT materials {name: 'bath' conductivity: 2} ";

v1::Result by_panels(const std::string& text, double tolerance) {
  v1::Problem problem = parse(text);
  problem.mutable_solve()->set_method(v1::METHOD_BEM);
  problem.mutable_solve()->set_tolerance(tolerance);
  v1::Result result = solve(problem).result;
  EXPECT_TRUE(result.converged());
  return result;
}

/// `doubt` is the reference's own, as a fraction of it.
void expect_within(const v1::Result& result, const std::string& name,
                   const std::vector<double>& exact, double doubt = 0) {
  EXPECT_LE(deviation(output(result, name), exact),
            output(result, name).error() + doubt * std::abs(exact[0]))
      << name;
}

void expect_capacitance(const std::string& shapes, double exact, double tolerance,
                        double doubt = 0) {
  SCOPED_TRACE(shapes);
  const std::string rest = R"(conditions {name: "a" potential {constant: 1}}
                              outputs {name: "C" capacitance {names: "a"}})";
  expect_within(by_panels(in_vacuum + shapes + rest, tolerance), "C", {4 * pi * eps0 * exact},
                doubt);
}

TEST(Bem3d, CapacitancesOfLoneBodies) {
  const std::string solid = "geometry {name: 'a' material: 'none' ";
  const std::string sheet = "geometry {name: 'a' ";
  // The cube's is Hwang and Mascagni's, and the plate's is Read's.
  expect_capacitance(solid + "box {from {} to {x: 1 y: 1 z: 1}}}", 0.6606781, 1e-4, 2e-7);
  expect_capacitance(sheet + "sheet {rectangle {from {} to {x: 1 y: 1}} z: 0}}", 0.3667874, 1e-5,
                     3e-7);
  expect_capacitance(sheet + "sheet {ellipse {center {} radii {x: 2 y: 0.5}} z: 0}}",
                     2 / std::comp_ellint_1(std::sqrt(15.0) / 4), 1e-5);
  // Kelvin's bowl; and spheres that touch, and that cut at right angles.
  expect_capacitance(sheet + R"(revolve {polyline {points {to {y: -1}}
                                points {to {x: 1} through {x: 0.6 y: -0.8}}}}})",
                     0.5 + 1 / pi, 1e-6);
  const std::string pair = solid + "sphere {center {} radius: 1} repeat {count: 2 move ";
  expect_capacitance(pair + "{x: 2}}}", 2 * std::log(2), 1e-4);
  expect_capacitance(pair + "{x: 1 y: 1}}}", 2 - std::sqrt(0.5), 1e-4);
}

/// Near this size, the flux on the walls has no term of the fourth degree, but one of the sixth.
TEST(Bem3d, ATermThatVanishesByChanceHidesNoError) {
  const auto in_box = [](double half) {
    return fmt::format(R"(space: SPACE_3D physics: PHYSICS_ELECTROSTATIC
        geometry {{name: "box" box {{from {{x: -1 y: -1 z: -1}} to {{x: 1 y: 1 z: 1}}}}}}
        geometry {{name: "cube" material: "none"
                  box {{from {{x: -{0} y: -{0} z: -{0}}} to {{x: {0} y: {0} z: {0}}}}}}}
        conditions {{name: "box" potential {{constant: 0}}}}
        conditions {{name: "cube" potential {{constant: 1}}}}
        outputs {{name: "C" capacitance {{names: "cube"}}}})",
                       half);
  };
  for (const double half : {0.48, 0.49, 0.5}) {
    expect_within(by_panels(in_box(half), 1e-3), "C",
                  components(output(by_panels(in_box(half), 1e-4), "C")));
  }
}

TEST(Bem3d, AnInsulatingDiscTurnsAFlowAsASheetOrAThinPlate) {
  const std::string flow = in_bath + R"(outside: "bath" applied_field {z: 1}
                                        outputs {name: "V" potential {z: 0.5}})";
  const double exact = -0.5 - 2 / pi * (1 - 0.5 * std::atan(2));
  const v1::Result sheet = by_panels(flow + R"(
    geometry {name: "disc" sheet {circle {center {} radius: 1} z: 0}}
    conditions {name: "disc" insulating: true}
    outputs {name: "along" field {x: 0.6 z: 1e-7}})",
                                     1e-3);
  expect_within(sheet, "V", {exact});
  expect_within(sheet, "along", {-2 / pi * 0.75, 0, 0}, 1e-6);
  const v1::Result plate = by_panels(flow + R"(
    geometry {material: "none" cylinder {from {z: -5e-6} to {z: 5e-6} radius: 1}})",
                                     1e-3);
  expect_within(plate, "V", {exact}, 3e-5);
}

TEST(Bem3d, ANarrowGapsNoiseCountsAsError) {
  const double gap = 0.002;
  const v1::Result result = by_panels(in_vacuum + R"(
    geometry {name: "a" sheet {circle {center {} radius: 1} z: 0}}
    geometry {name: "b" sheet {circle {center {} radius: 1} z: 0.002}}
    conditions {name: "a" potential {constant: 0.5}}
    conditions {name: "b" potential {constant: -0.5}}
    outputs {name: "Q" charge: "a"})",
                                      1e-3);
  // Kirchhoff's formula, with Shaw's next term.
  const double fringe = std::log(16 * pi / gap);
  expect_within(result, "Q",
                {eps0 * (pi / gap + fringe - 1 + gap / (4 * pi) * (fringe * fringe - 2))}, 1e-7);
}

TEST(Bem3d, ASheetPartsATankIntoCells) {
  const v1::Result result = by_panels(in_bath + R"(
    geometry {name: "tank" material: "bath" box {from {} to {x: 1 y: 1 z: 1}}}
    geometry {name: "wall" sheet {rectangle {from {} to {x: 1 y: 1}} z: 0.4}}
    geometry {name: "gate" sheet {rectangle {from {} to {x: 0.5 y: 1}} z: 0.2}}
    geometry {name: "fin" extrude {polyline {points {to {x: 0.3}} points {to {x: 0.3 y: 0.6}}} z: [0, 0.3]}}
    conditions {name: "back" at: "wall.back" potential {constant: 1001}}
    conditions {name: "front" at: ["wall.front", "fin"] insulating: true}
    conditions {name: "floor" at: "tank.zmin" potential {constant: 1000}}
    conditions {name: "lid" at: "tank.zmax" potential {constant: 7}}
    outputs {name: "I" current: "back"}
    outputs {name: "half" current_through {names: "gate.back"}}
    outputs {name: "above" potential {x: 0.5 y: 0.5 z: 0.41}})",
                                      1e-2);
  expect_within(result, "I", {5});
  expect_within(result, "half", {2.5});
  expect_within(result, "above", {7});
}

TEST(Bem3d, WithNoFixedPotentialTheMeanIsZeroAndSourcesMustBalance) {
  const std::string rod = in_bath + R"(
    geometry {name: "rod" material: "bath" cylinder {from {} to {x: 3} radius: 1}}
    conditions {name: "in" at: "rod.start" current_density {constant: 4}}
    outputs {name: "V" potential {x: 0.5}}
    outputs {name: "I" current: "in"})";
  const v1::Result result = by_panels(
      rod + "conditions {name: 'out' at: 'rod.end' current_density {constant: -4}}", 1e-4);
  expect_within(result, "V", {2});
  expect_within(result, "I", {4 * pi});
  EXPECT_THAT(result.warnings(0), ::testing::HasSubstr("the mean potential is taken as 0 V"));
  expect_refusals(
      {{rod + "solve {method: METHOD_BEM}", "conditions", Reason::ill_posed, "do not balance"}});
}

TEST(Bem3d, ASurfaceChargeInOneMediumNeedsNoWall) {
  const v1::Result result = by_panels(in_vacuum + R"(
    geometry {name: "skin" sphere {center {} radius: 2}}
    conditions {name: "skin" surface_charge {constant: 1e-9}}
    outputs {name: "inside" potential {x: 0.3 y: 1}}
    outputs {name: "outside" field {z: 4}}
    outputs {name: "Q" charge: "skin"}
    outputs {name: "W" energy {names: "all"}})",
                                      1e-4);
  expect_within(result, "inside", {2e-9 / eps0});
  expect_within(result, "outside", {0, 0, 0.25e-9 / eps0});
  expect_within(result, "Q", {16e-9 * pi});
  expect_within(result, "W", {16e-18 * pi / eps0});
}

TEST(Bem3d, ABipolarPlateHasACurveOnEachFace) {
  const v1::Result result = by_panels(in_bath + R"(
    polarizations {name: "active" butler_volmer {exchange_current: 0.5 anodic_slope: 0.1}}
    polarizations {name: "film" linear {equilibrium: -0.2 resistance: 0.05}}
    geometry {name: "tank" material: "bath" box {from {} to {x: 0.2 y: 0.1 z: 0.1}}}
    geometry {name: "plate" sheet {rectangle {from {} to {x: 0.2 y: 0.1}} z: 0.04}}
    conditions {name: "anode" at: "tank.zmax" current: 0.4}
    conditions {name: "cathode" at: "tank.zmin" potential {constant: 0}}
    conditions {name: "plate" current: 0 polarization {at: "plate.front" curve: "film"}
                                         polarization {at: "plate.back" curve: "active"}}
    outputs {name: "plate" voltage: "plate"}
    outputs {name: "cell" voltage: "anode"}
    outputs {name: "even" uniformity {names: "plate.back"}})",
                                      1e-5);
  const double plate = 0.4 + 0.1 * std::log10(40);
  expect_within(result, "plate", {plate});
  expect_within(result, "cell", {plate + 0.2 + 1 + 0.6});
  expect_within(result, "even.max", {20});
}

TEST(Bem3d, ForcesAndTorquesActOnThinEdgesToo) {
  // A disc's polarisability in its plane is 16/3 eps0.
  const v1::Result result = by_panels(in_vacuum + R"(applied_field {x: 3 z: 4}
    geometry {name: "a" sheet {circle {center {} radius: 1} z: 0}}
    conditions {name: "a" charge: 1e-10}
    outputs {name: "F" force {names: "a"}}
    outputs {name: "T" torque {names: "a"}})",
                                      1e-4);
  expect_within(result, "F", {3e-10, 0, 4e-10});
  expect_within(result, "T", {0, -16.0 / 3 * eps0 * 3 * 4, 0});
}

TEST(Bem3d, ItsFieldHoldsBothFacesAndThreadsChangeNoDigit) {
  const v1::Problem problem = parse(in_vacuum + R"(
    geometry {name: "a" sheet {circle {center {x: 3} radius: 1} z: 0}}
    conditions {name: "a" potential {constant: 1}}
    outputs {name: "C" capacitance {names: "a"}}
    outputs {name: "axis" profile {from {x: 3} to {x: 3 z: 2} points: 3}}
    solve {method: METHOD_BEM size: 0.3 tolerance: 1e-3})");
  const Solution solution = solve(problem, {.threads = 3});
  EXPECT_EQ(solution.result.outputs(0).scalar(),
            solve(problem, {.threads = 1}).result.outputs(0).scalar());
  const v1::Table& table = solution.result.outputs(1).table();
  EXPECT_NEAR(table.values(table.columns_size() + 4), 0.5, 1e-5);

  const v1::Field field = solution.field();
  const auto node = [&](unsigned number) {
    const auto n = static_cast<int>(3 * number);
    return Vec3{field.nodes(n) - 3, field.nodes(n + 1), field.nodes(n + 2)};
  };
  std::array<double, 2> areas{};
  for (int k = 0; k < field.triangles_size(); k += 3) {
    const Vec3 p = node(field.triangles(k));
    const double area =
        cross(node(field.triangles(k + 1)) - p, node(field.triangles(k + 2)) - p).z / 2;
    areas[area > 0 ? 0 : 1] += std::abs(area);
    if (norm(p) > 0.9) continue;
    ASSERT_NEAR(field.quantities(3).values(static_cast<int>(field.triangles(k))) / eps0,
                2 / (pi * std::sqrt(1 - dot(p, p))), 1e-3);
  }
  EXPECT_THAT(areas, ::testing::Each(::testing::DoubleNear(pi, 1e-2)));
  ASSERT_GT(field.tetrahedra().nodes_size(), 0);
  for (const unsigned number : field.tetrahedra().nodes()) {
    const Vec3 p = node(number);
    const double r = norm(p.xy());
    const double sum = std::hypot(r - 1, p.z) + std::hypot(r + 1, p.z);
    ASSERT_NEAR(field.quantities(0).values(static_cast<int>(number)),
                2 / pi * std::asin(std::min(2 / sum, 1.0)), 1e-3);
  }
}

TEST(Bem3d, NodesWhereASheetMeetsAWallReadTheirOwnSide) {
  const v1::Field field = solve(parse(in_bath + R"(
    geometry {name: "tank" material: "bath" box {from {} to {x: 1 y: 1 z: 1}}}
    geometry {name: "fin" sheet {rectangle {from {} to {x: 1 y: 0.5}} z: 0.4}}
    conditions {name: "fin" insulating: true}
    conditions {name: "floor" at: "tank.zmin" potential {constant: 0}}
    conditions {name: "lid" at: "tank.zmax" potential {constant: 1}}
    solve {method: METHOD_BEM steps: 0})"))
                              .field();
  // The potential jumps across the fin by far more than it changes within a tetrahedron.
  ASSERT_GT(field.tetrahedra().nodes_size(), 0);
  for (int k = 0; k < field.tetrahedra().nodes_size(); ++k) {
    const auto at = [&](int index) {
      return field.quantities(0).values(static_cast<int>(field.tetrahedra().nodes(index)));
    };
    if (field.nodes(3 * static_cast<int>(field.tetrahedra().nodes(k)) + 1) > 0.2) continue;
    ASSERT_NEAR(at(k), at(k - k % 10), 0.2);
  }
}

TEST(Bem3d, AutoTakesThemWhereItCan) {
  const std::string ball = in_vacuum + R"(
    geometry {name: "a" material: "m" sphere {center {} radius: 1}}
    conditions {name: "a" potential {constant: 1}}
    materials {name: "m" )";
  const v1::Result result = solve(parse(ball + "}")).result;
  EXPECT_EQ(result.method(), v1::METHOD_BEM);
  EXPECT_EQ(forecast(parse(ball + "}"))->unknowns, result.unknowns());
  for (const char* more : {"charge_density: 1e-12}", "} solve {steps: 0}"}) {
    EXPECT_EQ(solve(parse(ball + more)).result.method(), v1::METHOD_FEM);
  }
}

TEST(Bem3d, RefusesByName) {
  const std::string ball = R"(geometry {name: "a" material: "m" sphere {center {} radius: 1}}
                              solve {method: METHOD_BEM} materials {name: "m" )";
  expect_refusals({
      {in_vacuum + ball + "charge_density: 1}", "solve.method", Reason::not_applicable,
       "space charge"},
      {in_vacuum + ball + "permittivity: [1, 2, 3]}", "solve.method", Reason::not_applicable,
       "anisotropic"},
      {"space: SPACE_3D physics: PHYSICS_MAGNETOSTATIC " + ball + "}", "solve.method",
       Reason::not_applicable, "magnetic"},
      {in_vacuum + ball + "}", "solve.method", Reason::not_applicable, "no boundary"},
      {in_vacuum + "geometry {material: 'none' box {from {} to {x: 1 y: 1 z: 1}}} solve {weight: "
                   "WEIGHT_STANDARD}",
       "solve.weight", Reason::not_applicable, "planar"},
      {in_vacuum + "geometry {material: 'none' box {from {} to {x: 1 y: 1 z: 1}}} solve {method: "
                   "METHOD_BEM size: 1e-4}",
       "solve.size", Reason::limit_exceeded, "first panels"},
  });
}

/// At a random tolerance or order, and small enough to be quick.
void check_panels(KnownProblem known, Random& random, Effectivities& effectivities) {
  v1::SolveSettings& settings = *known.problem.mutable_solve();
  settings.set_method(v1::METHOD_BEM);
  settings.set_tolerance(random.decades(1e-5, 1e-1));
  settings.set_max_unknowns(static_cast<int>(random.decades(1e3, 4e3)));
  if (random.chance(0.2)) settings.set_order(1 + random.below(5));
  try {
    effectivities.check(known, solve(known.problem).result);
  } catch (const std::runtime_error& error) {
    EXPECT_THAT(error.what(), ::testing::HasSubstr("has a thin edge"))
        << known.problem.ShortDebugString();
  }
}

TEST(Bem3d, ErrorsCoverClosedForms) {
  const std::array families{layered_ball, sphere_in_box, bent_bar, open_disc, sphere_in_field};
  Effectivities effectivities;
  for (int seed = 0; seed < draws(15); ++seed) {
    SCOPED_TRACE(seed);
    Random random(500 + seed);
    KnownProblem known = families[seed % families.size()](random);
    if (known.problem.physics() == v1::PHYSICS_MAGNETOSTATIC) continue;
    check_panels(std::move(known), random, effectivities);
  }
  effectivities.print();
}

TEST(Bem3d, DevicesAgreeWithTheir2dTwins) {
  Effectivities effectivities;
  for (int seed = 0; seed < draws(9); ++seed) {
    SCOPED_TRACE(seed);
    Random random(700 + seed);
    if (auto known = twin_of_2d(random, {.revolved = seed % 3 > 0, .beyond_grids = true})) {
      check_panels(std::move(*known), random, effectivities);
    }
  }
  effectivities.print();
}

TEST(Bem3d, RandomAssembliesAgreeWithFiniteElements) {
  int compared = 0;
  double worst = 0;
  for (int seed = 0; seed < draws(8); ++seed) {
    Random random(seed);
    v1::Problem problem = random_assembly(random);
    SCOPED_TRACE(problem.ShortDebugString());
    const auto by = [&](v1::Method method, int most) {
      problem.mutable_solve()->set_method(method);
      problem.mutable_solve()->set_max_unknowns(most);
      return solve(problem).result;
    };
    v1::Result by_volume;
    try {
      by_volume = by(v1::METHOD_FEM, 60'000);
    } catch (const InputError&) {
      EXPECT_THROW(by(v1::METHOD_BEM, 5000), InputError);
      continue;
    }
    for (const v1::Result panels = by(v1::METHOD_BEM, 5000);
         const v1::OutputValue& own : panels.outputs()) {
      const v1::OutputValue& other = output(by_volume, own.name());
      const double share = deviation(own, components(other)) / (own.error() + other.error());
      EXPECT_LE(share, 1) << own.name();
      worst = std::max(worst, share);
    }
    ++compared;
  }
  EXPECT_GE(compared, draws(4));
  fmt::print("{} assemblies differ by at most {:.2f} of their errors' sum\n", compared, worst);
}

}  // namespace
}  // namespace denkai::testing
