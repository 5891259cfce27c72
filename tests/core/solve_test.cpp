#include "core/solve.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <future>

#include "core/constants.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// The unit square, with a plate at 0 V below and one at 1 V above.
const std::string plates = R"(
    geometry {name: "gap" material: "m" rectangle {from {} to {x: 1 y: 1}}}
    conditions {name: "low" at: "gap.bottom" potential {constant: 0}}
    conditions {name: "high" at: "gap.top" potential {constant: 1}}
    materials {name: "m" permittivity: 1 conductivity: 2})";

/// A square in a square, whose capacitance a conformal map gives.
const std::string square_coax = R"(
    geometry {name: "shield" rectangle {from {x: -2 y: -2} to {x: 2 y: 2}}}
    geometry {name: "core" material: "none" rectangle {from {x: -1 y: -1} to {x: 1 y: 1}}}
    conditions {name: "shield" potential {constant: 0}}
    conditions {name: "core" potential {constant: 1}}
    outputs {name: "C" capacitance {names: "core"}})";
constexpr double square_coax_capacitance = 10.2340925693681 * eps0;

v1::Problem electrostatic(const std::string& text) {
  return parse("physics: PHYSICS_ELECTROSTATIC " + text);
}

v1::Result solved(v1::Problem problem) {
  problem.mutable_solve()->set_tolerance(1e-7);
  v1::Result result = solve(problem).result;
  EXPECT_TRUE(result.converged());
  return result;
}

v1::Result charges(const std::string& text) { return solved(electrostatic(text)); }
v1::Result currents(const std::string& text) {
  return solved(parse("physics: PHYSICS_CURRENT " + text));
}

void expect_output(const v1::Result& result, const std::string& name,
                   const std::vector<double>& exact) {
  const v1::OutputValue& value = output(result, name);
  ASSERT_TRUE(value.has_error()) << name;
  EXPECT_LE(deviation(value, exact), value.error())
      << value.ShortDebugString() << " against " << exact[0];
}

TEST(Outputs, DefaultToTheEnergyAndEachConductorsState) {
  const v1::Result result = currents(plates);
  EXPECT_EQ(result.outputs_size(), 6);
  expect_output(result, "energy", {eps0 / 2});
  expect_output(result, "loss", {2});
  expect_output(result, "high.voltage", {1});
  expect_output(result, "high.current", {2});
  expect_output(result, "low.current", {-2});
  EXPECT_THAT(result.warnings(), IsEmpty());
}

TEST(Outputs, InfiniteDefaultsAreLeftWithoutAValue) {
  const v1::Result result =
      charges(plates + R"(conditions {name: "side" at: "gap.left" potential {constant: 0}})");
  EXPECT_THAT(components(output(result, "energy")), IsEmpty());
  EXPECT_THAT(components(output(result, "high.charge")), IsEmpty());
  EXPECT_LT(output(result, "low.charge").scalar(), 0);
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("touch at (0, 1)")));
}

TEST(Outputs, LineParametersOfALayeredMagneticCoax) {
  const v1::Result result = charges(R"(
      depth: 5 materials {name: "ferrite" permittivity: 12 permeability: 100}
      geometry {name: "shield" circle {center {} radius: 4}}
      geometry {material: "ferrite" circle {center {} radius: 2}}
      geometry {name: "core" material: "none" circle {center {} radius: 1}}
      conditions {name: "shield" potential {constant: 0}}
      conditions {name: "core" potential {constant: 1}}
      outputs {name: "delay" formula {text: "length * t.Z0 * t.C"}}
      outputs {name: "t" line: "core"}
      parameters {key: "length" value: 3})");
  const double c = 2 * pi * eps0 / (std::log(2.0) * (1 + 1.0 / 12));
  const double l = mu0 / (2 * pi) * std::log(2.0) * 101;
  expect_output(result, "t.C", {c});
  expect_output(result, "t.L", {l});
  expect_output(result, "t.Z0", {std::sqrt(l / c)});
  expect_output(result, "t.effective_permittivity", {l * c / (mu0 * eps0)});
  expect_output(result, "delay", {3 * std::sqrt(l * c)});
}

TEST(Outputs, AFormulaThatCancelsDrivesItsInputsFurther) {
  v1::Problem problem = electrostatic(square_coax + R"(
      outputs {name: "excess" formula {text: "C / eps0 - 10.23"}}
      outputs {name: "undefined" formula {text: 'sqrt(-C)'}})");
  const v1::Result result = solve(problem).result;
  EXPECT_THAT(components(output(result, "undefined")), IsEmpty());
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("\"undefined\" has no value")));

  problem.mutable_outputs()->RemoveLast();
  const v1::Result defined = solve(problem).result;
  EXPECT_TRUE(defined.converged());
  expect_output(defined, "excess", {square_coax_capacitance / eps0 - 10.23});
  EXPECT_LT(output(defined, "excess").error(), 1e-4 * 0.0041);
}

TEST(Outputs, APeakAtASharpCornerHasNoValue) {
  const v1::Result result = charges(square_coax + R"(
      outputs {name: "sharp" peak_field {names: "core"}}
      outputs {name: "flat" peak_field {names: "shield.top"}})");
  EXPECT_THAT(components(output(result, "sharp")), IsEmpty());
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("unbounded")));
  EXPECT_NEAR(output(result, "flat").where().x(), 0, 1e-3);
  EXPECT_NEAR(output(result, "flat").where().y(), 2, 1e-12);
}

TEST(Outputs, ASlabBetweenPlatesIsDrawnIn) {
  const v1::Result result = charges(plates + R"(
      geometry {name: "slab" material: "alumina" rectangle {from {} to {x: 0.3 y: 1}}}
      outputs {name: "F" force {names: "slab"}}
      outputs {name: "D" flux_density {x: 0.1 y: 0.5}})");
  expect_output(result, "F", {8.8 * eps0 / 2, 0});
  expect_output(result, "D", {0, -9.8 * eps0});
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("contact")));
}

TEST(Outputs, TheForcesOnAWireAndItsCoatAddUp) {
  const v1::Result result = charges(R"(
      geometry {name: "tube" circle {center {} radius: 4}}
      geometry {name: "coat" material: "alumina" circle {center {x: 1} radius: 2}}
      geometry {name: "wire" polyline {points {to {x: 1}} points {to {x: 2 y: 0.5}}}}
      conditions {name: "tube" potential {constant: 0}}
      conditions {name: "wire" potential {constant: 1}}
      outputs {name: "wire" force {names: "wire"}} outputs {name: "coat" force {names: "coat"}}
      outputs {name: "both" force {names: ["wire", "coat"]}})");
  const std::vector<double> wire = components(output(result, "wire"));
  const std::vector<double> coat = components(output(result, "coat"));
  EXPECT_LE(deviation(output(result, "both"), {wire[0] + coat[0], wire[1] + coat[1]}),
            1e-7 * std::abs(wire[0]));
}

TEST(Outputs, AChargedBallFeelsTheAppliedField) {
  const v1::Result result = charges(R"(
      space: SPACE_AXISYMMETRIC outside: "vacuum" applied_field {y: 3}
      geometry {name: "ball" material: "none" circle {center {y: 5} radius: 1}}
      conditions {name: "ball" charge: 2e-10}
      outputs {name: "F" force {names: "ball"}}
      outputs {name: "V" voltage: "ball"})");
  expect_output(result, "F", {0, 6e-10});
  expect_output(result, "V", {2e-10 / (4 * pi * eps0) - 15});
}

TEST(Outputs, TorqueKeepsItsDigitsFarFromTheOrigin) {
  const v1::Result result = solve(electrostatic(R"(
      outside: "vacuum" applied_field {x: 1 y: 1} materials {name: "m" permittivity: 4}
      geometry {name: "rod" material: "m" ellipse {center {x: 1e6 y: 2e6} radii {x: 2 y: 1}}}
      outputs {name: "T" torque {names: "rod"}} outputs {name: "V" potential {x: 1e6 y: 2e6}})"))
                                .result;
  expect_output(result, "T", {3 * eps0 * 2 * pi * (1.0 / 2 - 1.0 / 3)});
  expect_output(result, "V", {-3e6});
}

TEST(Outputs, AProfileThatEndsOnASheetReadsItsOwnSide) {
  const v1::Result result = charges(plates + R"(
      geometry {name: "s" polyline {points {to {y: 0.5}} points {to {x: 1 y: 0.5}}}}
      conditions {name: "s" potential {constant: 0}}
      outputs {name: "up" profile {from {x: 0.3 y: 0.5} to {x: 0.3 y: 1} points: 2}}
      outputs {name: "down" profile {from {x: 0.3 y: 0.5} to {x: 0.3} points: 2}})");
  EXPECT_NEAR(output(result, "up").table().values(5), -2, 1e-10);
  EXPECT_NEAR(output(result, "down").table().values(5), 0, 1e-10);
}

TEST(Outputs, ProfilesFollowALineOrABoundary) {
  const v1::Result result = currents(plates + R"(
      outputs {name: "line" profile {from {x: 0.5 y: 0} to {x: 0.5 y: 2} points: 5}}
      outputs {name: "rim" profile {along: "gap.left" points: 5}})");
  const v1::Table& line = output(result, "line").table();
  const int width = line.columns_size();
  ASSERT_EQ(line.values_size(), 5 * width);
  EXPECT_EQ(line.columns(3), "potential");
  EXPECT_NEAR(line.values(width + 3), 0.5, 1e-12);
  EXPECT_NEAR(line.values(width + 8), -2, 1e-10);
  EXPECT_TRUE(std::isnan(line.values(3 * width + 3)));
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("2 of the 5 points")));
  EXPECT_NEAR(output(result, "rim").table().values(width + 3), 0.75, 1e-12);
}

TEST(Conditions, SurfaceChargeOnASheetCountsOnce) {
  const v1::Result result = charges(plates + R"(
      geometry {name: "film" polyline {points {to {y: 0.25}} points {to {x: 1 y: 0.25}}}}
      conditions {name: "film" surface_charge {constant: 4e-11}}
      outputs {name: "low" charge: "low"} outputs {name: "film" charge: "film"})");
  expect_output(result, "low", {-eps0 - 3e-11});
  expect_output(result, "film", {4e-11});
}

TEST(Conditions, EachFaceOfASheetHasItsOwn) {
  const v1::Result result = currents(plates + R"(
      geometry {name: "wall" polyline {points {to {y: 0.25}} points {to {x: 1 y: 0.25}}}}
      conditions {name: "wall" insulating: true}
      conditions {name: "feed" at: "wall.left" current_density {constant: 8}}
      outputs {name: "low" current: "low"} outputs {name: "high" current: "high"}
      outputs {name: "V" potential {x: 0.5 y: 0.5}})");
  expect_output(result, "low", {0});
  expect_output(result, "high", {-8});
  expect_output(result, "V", {3});
}

TEST(Conditions, APotentialMayJumpInTheMiddleOfAnEdge) {
  const v1::Result result = charges(R"(
      geometry {name: "disc" circle {center {} radius: 1}}
      conditions {name: "disc" potential {expression {text: 'sign(y)'}}}
      outputs {name: "V" potential {x: 0.9 y: 0.05}})");
  expect_output(result, "V", {2 / pi * std::atan(0.1 / (1 - 0.81 - 0.0025))});
}

TEST(Conditions, ANarrowFeatureInAValueIsFound) {
  const std::array<std::pair<const char*, double>, 2> features{
      {{"exp(-((x - 0.4321) / 1e-6)^2)", 1e-6 * std::sqrt(pi)},
       {"(1 + sign(1e-6 - abs(x - 0.7))) / 2", 2e-6}}};
  for (const auto& [feature, integral] : features) {
    const v1::Result result = currents(plates + fmt::format(R"(
        conditions {{name: "feed" at: "gap.top" current_density {{expression {{text: '1e-5 * x + {}'}}}}}}
        outputs {{name: "I" current: "low"}})",
                                                            feature));
    EXPECT_NEAR(output(result, "I").scalar(), -5e-6 - integral, 1e-14) << feature;
  }
}

TEST(Conditions, AKinkInAPotentialMakesTheFieldUnbounded) {
  for (const auto& [value, bounded] : {std::pair{"abs(x - 0.5)", false},
                                       {"x", false},
                                       {"sqrt(x)", false},
                                       {"cos(pi * x)", true},
                                       {"(x * (1 - x))^1.5", true}}) {
    const v1::Problem problem = electrostatic(plates + fmt::format(R"(
        conditions {{name: "wavy" at: "gap.top" potential {{expression {{text: '{}'}}}}}}
        outputs {{name: "E" peak_field {{names: "wavy"}}}})",
                                                                   value));
    EXPECT_EQ(output(solve(problem).result, "E").has_scalar(), bounded) << value;
  }
}

TEST(Conditions, AFluxThatVanishesAtAnElectrodeLeavesTheFieldBounded) {
  const v1::Result result = currents(R"(
      materials {name: "m" conductivity: 1}
      geometry {name: "box" material: "m" rectangle {from {} to {x: 1 y: 1}}}
      conditions {name: "box" potential {constant: 0}}
      conditions {name: "box.top" current_density {expression {text: 'sin(pi * x)'}}}
      outputs {name: "E" peak_field {names: "box.top"}})");
  expect_output(result, "E", {1});
}

TEST(Conditions, EachFacesSurfaceChargeIsItsOwn) {
  const v1::Result result = charges(plates + R"(
      geometry {name: "s" polyline {points {to {y: 0.25}} points {to {x: 1 y: 0.25}}}}
      conditions {name: "s.left" surface_charge {constant: 1e-11}}
      conditions {name: "s.right" surface_charge {constant: 3e-11}}
      outputs {name: "left" charge: "s.left"} outputs {name: "low" charge: "low"})");
  expect_output(result, "left", {1e-11});
  expect_output(result, "low", {-eps0 - 3e-11});
}

TEST(Conditions, UnlistedConductorsFloatInACapacitance) {
  const v1::Result result = charges(plates + R"(
      geometry {name: "bar" material: "none" rectangle {from {y: 0.25} to {x: 1 y: 0.5}}}
      conditions {name: "bar" charge: 1e-9}
      outputs {name: "series" capacitance {names: "high"}}
      outputs {name: "both" capacitance {names: ["bar", "high"]}})");
  expect_output(result, "series", {eps0 / 0.75});
  expect_output(result, "both", {6 * eps0, -2 * eps0, -2 * eps0, 2 * eps0});
}

TEST(Conditions, WithNoPotentialTheFirstFloatingConductorIsTheZero) {
  const v1::Result result = currents(R"(
      geometry {name: "bar" material: "seawater" rectangle {from {} to {x: 4.8 y: 1}}}
      conditions {name: "out" at: "bar.left" current: -3}
      conditions {name: "in" at: "bar.right" current: 3})");
  expect_output(result, "out.voltage", {0});
  expect_output(result, "in.voltage", {3});
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("\"out\" is taken as 0 V")));
}

TEST(Geometry, RepeatsTurnAndAddUp) {
  // Six wires in a ring, each with its own charge, make the same potential at the centre as one.
  const v1::Result result = charges(R"(
      materials {name: "beam" charge_density: 1e-9}
      geometry {name: "pipe" circle {center {x: 7 y: 7} radius: 2}}
      geometry {name: "b" material: "beam" circle {center {y: -1} radius: 0.2}
                rotate {angle: 1.5707963267948966} move {x: 7 y: 7}
                repeat {count: 6 rotate {angle: 1 about {x: 7 y: 7}}}}
      conditions {name: "pipe" potential {constant: 0}}
      outputs {name: "V" potential {x: 7 y: 7}}
      outputs {name: "one" energy {names: "b_1"}} outputs {name: "last" energy {names: "b_6"}})");
  expect_output(result, "V", {6e-9 * 0.04 / (2 * eps0) * std::log(2.0)});
  EXPECT_NEAR(output(result, "one").scalar() / output(result, "last").scalar(), 1, 2e-7);
}

TEST(Geometry, APlateWithABendIsARingsSector) {
  const v1::Result result = currents(R"(
      geometry {name: "p" material: "seawater"
                polyline {thickness: 2 points {to {x: 2}} points {to {x: -2} through {y: 2}}}}
      conditions {name: "p.left" potential {constant: 1}}
      conditions {name: "p.right" potential {constant: 0}}
      outputs {name: "G" conductance {names: "p.left"}}
      outputs {name: "E" peak_field {names: "p.left"}})");
  expect_output(result, "G", {4.8 * pi / std::log(3.0)});
  expect_output(result, "E", {1 / std::log(3.0)});
}

TEST(Geometry, AFilmAHundredThousandTimesThinnerThanWideIsInSeries) {
  const v1::Result result = currents(plates + R"(
      materials {name: "oxide" conductivity: 1e-5}
      geometry {material: "oxide" rectangle {from {y: 0.5} to {x: 1 y: 0.50001}}}
      outputs {name: "G" conductance {names: "high"}})");
  expect_output(result, "G", {1 / (1 + 0.99999 / 2)});
}

TEST(Geometry, TheFieldUnderABallOnASheetIsThatInTheSheetTimesItsPermittivity) {
  const v1::Result result = charges(R"(
      space: SPACE_AXISYMMETRIC materials {name: "m" permittivity: 4}
      geometry {name: "box" rectangle {from {y: -0.1} to {x: 5 y: 5}}}
      geometry {material: "m" rectangle {from {y: -0.1} to {x: 5}}}
      geometry {name: "ball" material: "none" circle {center {y: 1} radius: 1}}
      conditions {name: "box" potential {constant: 0}}
      conditions {name: "ball" potential {constant: 1}}
      outputs {name: "peak" peak_field {names: "ball"}} outputs {name: "E" field {y: -1e-8}})");
  EXPECT_NEAR(output(result, "peak").scalar() / components(output(result, "E"))[1], -4, 1e-6);
  EXPECT_THAT(result.warnings(), IsEmpty());
}

TEST(Limits, TheBestResultSoFarIsLabelledAndHonest) {
  const std::array<std::pair<const char*, v1::StopReason>, 3> cases{{
      {"tolerance: 1e-9 max_unknowns: 900", v1::STOP_REASON_UNKNOWNS_LIMIT},
      {"tolerance: 1e-9 order: 2 time_limit: 1e-9", v1::STOP_REASON_TIME_LIMIT},
      {"steps: 9 refinement: REFINEMENT_UNIFORM max_unknowns: 900", v1::STOP_REASON_UNKNOWNS_LIMIT},
  }};
  for (const auto& [settings, reason] : cases) {
    const v1::Result result =
        solve(electrostatic(square_coax + fmt::format("solve {{{}}}", settings))).result;
    EXPECT_FALSE(result.converged());
    EXPECT_EQ(result.stop_reason(), reason);
    EXPECT_THAT(result.warnings(), Contains(HasSubstr("stopped the solve")));
    if (reason == v1::STOP_REASON_UNKNOWNS_LIMIT) {
      EXPECT_LE(result.unknowns(), 900);
    }
    expect_output(result, "C", {square_coax_capacitance});
  }
}

TEST(Limits, RoundingStopsWhatCannotConverge) {
  const v1::Result result = solve(electrostatic(plates + R"(
      outputs {name: "V" potential {x: 0.5 y: 0.5}}
      outputs {name: "tiny" formula {text: "V - 0.5 + 1e-9"}} solve {tolerance: 1e-10})"))
                                .result;
  EXPECT_EQ(result.stop_reason(), v1::STOP_REASON_PRECISION_LIMIT);
  expect_output(result, "tiny", {1e-9});
}

TEST(Limits, StepsAreTakenWhateverTheTolerance) {
  const v1::Result result =
      solve(electrostatic(square_coax + "solve {steps: 4 tolerance: 0.1}")).result;
  EXPECT_EQ(result.stop_reason(), v1::STOP_REASON_STEPS_DONE);
  ASSERT_EQ(result.steps_size(), 5);
  for (int i = 1; i < 5; ++i) EXPECT_GT(result.steps(i).unknowns(), result.steps(i - 1).unknowns());
}

TEST(Solve, StopsWhenAsked) {
  const std::stop_source source;
  int steps = 0;
  const Observer stop_at_once = [&](const v1::Step&, const FieldSource&) {
    ++steps;
    source.request_stop();
  };
  EXPECT_THROW(std::ignore = solve(electrostatic(square_coax + "solve {steps: 5}"), {},
                                   stop_at_once, source.get_token()),
               Cancelled);
  EXPECT_EQ(steps, 1);
}

TEST(Solve, GivesTheSameBitsOnAnyNumberOfThreadsAndBesideAnotherSolve) {
  const v1::Problem problem = electrostatic(square_coax + "solve {size: 0.08 order: 5 steps: 0}");
  const auto outcome = [&](int threads) {
    return solve(problem, {.threads = threads}).result.outputs(0).SerializeAsString();
  };
  auto other = std::async(std::launch::async, outcome, 3);
  EXPECT_EQ(outcome(1), other.get());
}

TEST(Field, HoldsTheSolutionAtEveryNodeInTheUsersCoordinates) {
  const v1::Field field = solve(electrostatic(R"(
      geometry {name: "out" material: "ptfe" circle {center {x: 10} radius: 2}}
      geometry {name: "in" material: "none" circle {center {x: 10} radius: 1}}
      conditions {name: "out" potential {constant: 0}}
      conditions {name: "in" potential {constant: 1}} solve {tolerance: 1e-10})"))
                              .field();
  int nodes = 0;
  for (const unsigned degree : field.degrees())
    nodes += static_cast<int>((degree + 1) * (degree + 2) / 2);
  ASSERT_EQ(field.nodes_size(), 2 * nodes);
  for (int i = 0; i < nodes; ++i) {
    const double x = field.nodes(2 * i) - 10;
    const double r = std::hypot(x, field.nodes(2 * i + 1));
    EXPECT_NEAR(field.quantities(0).values(i), std::log2(2 / r), 1e-6);
    EXPECT_NEAR(field.quantities(2).values(2 * i) / (2.1 * eps0), x / (r * r * std::log(2.0)),
                1e-4);
  }
  EXPECT_EQ(field.regions(0).material(), "ptfe");
  EXPECT_EQ(field.boundaries(1).name(), "in");
}

TEST(Field, LeavesOutRingsTooSmallForCoordinates) {
  const Solution solution = solve(parse("physics: PHYSICS_CURRENT" + plates + R"(
      materials {name: "good" conductivity: 500}
      geometry {material: "good" rectangle {from {} to {x: 0.5 y: 0.5}} repeat {count: 2 move {x: 0.5 y: 0.5}}})"));
  const v1::Field field = solution.field();
  EXPECT_LT(field.degrees_size(), solution.result.steps().rbegin()->elements());
  double area = 0;
  for (int t = 0; t < field.degrees_size(); ++t) {
    const auto side = [&](int k, int axis) {
      return field.vertices(2 * field.triangles(3 * t + k) + axis) -
             field.vertices(2 * field.triangles(3 * t) + axis);
    };
    const double own = (side(1, 0) * side(2, 1) - side(1, 1) * side(2, 0)) / 2;
    EXPECT_GT(own, 0);
    area += own;
  }
  EXPECT_NEAR(area, 1, 1e-12);
}

}  // namespace
}  // namespace denkai::testing
