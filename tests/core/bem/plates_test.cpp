#include <fmt/core.h>
#include <gmock/gmock.h>

#include <complex>

#include "tests/core/support/each_method.h"
#include "tests/core/support/refusals.h"

namespace denkai::testing {
namespace {

using Complex = std::complex<double>;

v1::Result by_bem(const std::string& text) {
  return solved(parse(text + " solve {method: METHOD_BEM}"));
}

std::string point(Complex z) { return fmt::format("{{x: {} y: {}}}", z.real(), z.imag()); }

TEST(Plates, PotentialAndFieldHoldRightUpToAFaceAndATip) {
  // An insulating plate from -1 to 1, across a flow: the potential is -Im sqrt(z^2 - 1).
  for (const double gap : {1e-2, 1e-5, 1e-8}) {
    for (const Complex z : {Complex(0.3, gap), Complex(-0.5, -gap), Complex(1 + gap, gap)}) {
      SCOPED_TRACE(point(z));
      const v1::Result result = solve(parse(fmt::format(R"(
          physics: PHYSICS_CURRENT outside: "seawater" applied_field {{y: 1}}
          geometry {{name: "p" polyline {{points {{to {{x: -1}}}} points {{to {{x: 1}}}}}}}}
          conditions {{name: "p" insulating: true}} solve {{method: METHOD_BEM tolerance: 1e-6}}
          outputs {{name: "V" potential {0}}} outputs {{name: "E" field {0}}})",
                                                        point(z))))
                                    .result;
      EXPECT_TRUE(result.converged());
      const Complex root = std::sqrt(z - 1.0) * std::sqrt(z + 1.0);
      expect_output(result, "V", {-root.imag()});
      expect_output(result, "E", {(z / root).imag(), (z / root).real()});
    }
  }
}

TEST(Plates, TheErrorHoldsAtAStagnationPointWhereRoundingStopsTheSolve) {
  for (const double gap : {1e-4, 1e-5, 1e-7}) {
    const v1::Result result = solve(parse(fmt::format(R"(
        physics: PHYSICS_CURRENT outside: "seawater" applied_field {{y: 1}}
        geometry {{name: "p" polyline {{points {{to {{x: -1}}}} points {{to {{x: 1}}}}}}}}
        conditions {{name: "p" insulating: true}} solve {{method: METHOD_BEM tolerance: 1e-7}}
        outputs {{name: "E" field {{y: {}}}}})",
                                                      gap)))
                                  .result;
    expect_output(result, "E", {0, gap / std::hypot(1, gap)});
  }
}

TEST(Plates, AThinEllipseTendsToASheet) {
  for (const double b : {1e-1, 1e-2, 1e-3}) {
    SCOPED_TRACE(b);
    const v1::Result result = by_bem(fmt::format(R"(
        physics: PHYSICS_CURRENT outside: "seawater" applied_field {{y: 1}}
        geometry {{name: "p" material: "none" ellipse {{center {{}} radii {{x: 1 y: {}}}}}}}
        outputs {{name: "V" potential {{y: 1}}}})",
                                                 b));
    expect_output(result, "V", {-(std::sqrt(2 - b * b) - b) / (1 - b)});
  }
}

TEST(Plates, AThinPlateCostsNoMoreAsItThinsAndTendsToASheet) {
  std::vector<std::uint64_t> unknowns;
  for (const double thickness : {1e-4, 1e-6, 1e-8}) {
    const v1::Result result = by_bem(fmt::format(R"(
        physics: PHYSICS_CURRENT outside: "seawater" applied_field {{y: 1}}
        geometry {{name: "p" material: "none"
                  polyline {{thickness: {} points {{to {{x: -1}}}} points {{to {{x: 1}}}}}}}}
        outputs {{name: "V" potential {{y: 1}}}})",
                                                 thickness));
    // The thickness t changes the dipole by about t ln(1 / t).
    EXPECT_NEAR(output(result, "V").scalar(), -std::sqrt(2.0),
                thickness * -std::log(thickness) + output(result, "V").error());
    EXPECT_THAT(result.warnings(), ::testing::IsEmpty());
    unknowns.push_back(result.unknowns());
  }
  EXPECT_LT(unknowns.back(), 2 * unknowns.front());
}

TEST(Plates, MeetAtAnyAngle) {
  // A star of n arms of length 1, in a cylinder far away, acts as a wire of radius 4^(-1/n).
  for (const int arms : {3, 7}) {
    const v1::Result result = by_bem(fmt::format(R"(
        physics: PHYSICS_ELECTROSTATIC geometry {{name: "can" circle {{center {{}} radius: 1000}}}}
        geometry {{name: "star" polyline {{points {{to {{}}}} points {{to {{x: 1}}}}}}
                  repeat {{count: {} rotate {{angle: {}}}}}}}
        conditions {{name: "can" potential {{constant: 0}}}}
        conditions {{name: "star" potential {{constant: 1}}}}
        outputs {{name: "C" capacitance {{names: "star"}}}})",
                                                 arms, 2 * pi / arms));
    expect_output(result, "C", {2 * pi * eps0 / std::log(1000 * std::pow(4, 1.0 / arms))});
  }
}

TEST(Plates, MayFollowAnArc) {
  // An arc of the unit circle that spans 2a acts as a wire of radius sin(a / 2), about cos^2(a /
  // 2).
  const double a = 2;
  const v1::Result result = by_bem(fmt::format(
      R"(
      physics: PHYSICS_ELECTROSTATIC geometry {{name: "can" circle {{center {} radius: 1000}}}}
      geometry {{name: "arc" polyline {{points {{to {}}} points {{to {} through {{x: 1}}}}}}}}
      conditions {{name: "can" potential {{constant: 0}}}}
      conditions {{name: "arc" potential {{constant: 1}}}}
      outputs {{name: "C" capacitance {{names: "arc"}}}})",
      point(std::pow(std::cos(a / 2), 2)), point(std::polar(1.0, -a)), point(std::polar(1.0, a))));
  expect_output(result, "C", {2 * pi * eps0 / std::log(1000 / std::sin(a / 2))});
}

TEST(Bem, HasNoDegenerateScale) {
  // The single layer alone is singular on this square, whose logarithmic capacity is 1.
  const v1::Result result = by_bem(R"(
      physics: PHYSICS_ELECTROSTATIC
      geometry {name: "s" rectangle {from {} to {x: 1.694426169587958 y: 1.694426169587958}}}
      conditions {name: "s" potential {expression {text: "1 + x * y"}}}
      outputs {name: "V" potential {x: 0.5 y: 1.5}})");
  expect_output(result, "V", {1.75});
}

TEST(Bem, RefusesByNameWhatItCannotSolve) {
  const std::string job = "physics: PHYSICS_ELECTROSTATIC solve {method: METHOD_BEM}" + plates;
  const std::string insert =
      R"(geometry {name: "rod" material: "x" circle {center {x: 0.5 y: 0.5} radius: 0.1}})";
  expect_refusals({
      {job + insert + R"(materials {name: "x" permittivity: [2, 3]})", "solve.method",
       Reason::not_applicable, R"(anisotropic material, as the permittivity of "x")"},
      {job + insert + R"(materials {name: "x" charge_density: 1e-9})", "solve.method",
       Reason::not_applicable, "space charge"},
      {job + "geometry {polyline {thickness: 1e-11 points {to {x: 0.5}} points {to {x: 0.5 y: "
             "0.5}}}}",
       "geometry[1].polyline.thickness", Reason::limit_exceeded, "make it a sheet"},
      {job + " space: SPACE_AXISYMMETRIC", "solve.method", Reason::not_applicable, "axisymmetric"},
      {"physics: PHYSICS_ELECTROSTATIC solve {method: METHOD_BEM size: 1e-5}" + plates,
       "solve.size", Reason::limit_exceeded, "200000 unknowns"},
      {"physics: PHYSICS_ELECTROSTATIC solve {method: METHOD_FEM weight: WEIGHT_STANDARD}" + plates,
       "solve.weight", Reason::not_applicable, "method: bem"},
  });
}

}  // namespace
}  // namespace denkai::testing
