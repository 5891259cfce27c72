#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/fem/area_rule.h"
#include "core/fem/stiffness.h"
#include "core/linalg/legendre.h"
#include "core/model/exponent.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Vec2;

TEST(Gauss, IntegratesItsHighestDegreeExactly) {
  for (int points = 1; points <= linalg::max_gauss_points; ++points) {
    double sum = 0;
    for (const auto [t, weight] : linalg::gauss(points))
      sum += weight * std::pow(t, 2 * points - 1);
    EXPECT_NEAR(sum * 2 * points, 1, 1e-13) << points;
  }
}

TEST(Basis, SlopesMatchDifferencesOfValues) {
  const Vec2 at{0.27, 0.41};
  constexpr double step = 1e-6;
  for (const Vec2 along : {Vec2{1, 0}, Vec2{0, 1}}) {
    const fem::Shapes here = fem::shapes_at(at, fem::max_order);
    const fem::Shapes ahead = fem::shapes_at(at + step * along, fem::max_order);
    const fem::Shapes behind = fem::shapes_at(at - step * along, fem::max_order);
    for (int f = 0; f < fem::max_functions; ++f) {
      EXPECT_NEAR(dot(here[f].slopes, along), (ahead[f].value - behind[f].value) / (2 * step),
                  1e-7);
    }
  }
}

TEST(Stiffness, TablesAgreeWithQuadratureAtMixedOrders) {
  const model::Model model = model::make_model(parse(R"(
      physics: PHYSICS_ELECTROSTATIC depth: 3
      materials {name: "m" permittivity: [2, 7] angle: 0.6}
      geometry {material: "m" polygon {points {to {}} points {to {x: 5 y: 1}} points {to {x: 1 y: 2}}}})"));
  mesh::Mesh mesh = model.mesh;
  mesh.quadrisect();
  for (int t = 0; t < mesh.size(); ++t) mesh.set_order(t, 1 + 5 * t % fem::max_order);
  const fem::Space space(model, mesh);
  EXPECT_EQ(space.size(), fem::count_unknowns(mesh));

  for (int t = 0; t < mesh.size(); ++t) {
    const fem::Element element(space, t);
    linalg::Matrix fast;
    linalg::Matrix plain;
    fem::tabulate_stiffness(element, model.device.coefficients[0], 3, fast);
    fem::AreaRule(element).stiffness(model.device.coefficients, plain);
    double worst = 0;
    for (int j = 0; j < element.size(); ++j) {
      for (int i = j; i < element.size(); ++i) {
        worst = std::max(worst,
                         std::abs(fast(i, j) - plain(i, j)) / std::sqrt(plain(i, i) * plain(j, j)));
      }
    }
    EXPECT_LT(worst, 1e-12);
  }
}

TEST(AreaRule, AgreesWithTheElementPointByPointOnCurvesRoundAnAxis) {
  const model::Model model = model::make_model(parse(R"(
      physics: PHYSICS_MAGNETOSTATIC space: SPACE_AXISYMMETRIC
      geometry {circle {center {x: 3} radius: 1}})"));
  mesh::Mesh mesh = model.mesh;
  for (int t = 0; t < mesh.size(); ++t) mesh.set_order(t, 1 + 5 * t % fem::max_order);
  const fem::Space space(model, mesh);
  Random random(2);
  linalg::Vector u(space.size());
  for (double& coefficient : u) coefficient = random.between(-1, 1);

  linalg::Vector plain(u.size());
  linalg::Vector fast(u.size());
  for (int t = 0; t < mesh.size(); ++t) {
    const fem::Element element(space, t);
    const fem::AreaRule rule(element);
    std::vector<model::Pair> gradients(rule.size());
    rule.gradients(element.restrict(u), 0, gradients);
    for (const fem::Point& point : element.area_points()) {
      const Vec2 gradient = element.evaluate(element.restrict(u), point).gradient;
      element.scatter({0, point.measure * gradient}, point, plain);
    }
    const fem::Local work = rule.work(gradients, 0);
    for (int i = 0; i < element.size(); ++i) fast[element.unknown(i)] += work[i];
  }
  const linalg::Vector by_matrices =
      fem::Stiffness(space, {model::Tensor{1, 0, 1}}, {}).multiply(u);
  for (std::size_t i = 0; i < u.size(); ++i) {
    EXPECT_NEAR(fast[i], plain[i], 1e-12 * linalg::largest_magnitude(plain));
    EXPECT_NEAR(by_matrices[i], plain[i], 1e-12 * linalg::largest_magnitude(plain));
  }
}

/// So fine a mesh is made of evenly divided cells, and has its factor rounded.
TEST(EvenMesh, GivesAChargedSquaresEnergyInTheSameBitsOnAnyThreads) {
  const v1::Problem problem = parse(R"(
      physics: PHYSICS_ELECTROSTATIC
      materials {name: "charged" charge_density: 1}
      geometry {name: "box" material: "charged" rectangle {from {} to {x: 1 y: 1}}}
      conditions {name: "box" potential {constant: 0}}
      outputs {name: "W" energy {names: "all"}} outputs {name: "V" potential {x: 0.5 y: 0.5}}
      solve {order: 2 size: 0.0044 steps: 0})");
  double energy = 0;
  double middle = 0;
  for (int m = 1; m < 2000; m += 2) {
    energy += (1 - 2 * std::tanh(m * pi / 2) / (m * pi)) * 4 / std::pow(m * pi, 4);
    if (m < 100) middle += 4 * std::sin(m * pi / 2) / std::cosh(m * pi / 2) / std::pow(m * pi, 3);
  }
  const v1::Result result = solve(problem, {.threads = 1}).result;
  EXPECT_GT(result.unknowns(), 300'000);
  EXPECT_LT(deviation(output(result, "W"), {energy / eps0}), 1e-9 * energy / eps0);
  EXPECT_LT(deviation(output(result, "W"), {energy / eps0}), output(result, "W").error());
  EXPECT_LT(deviation(output(result, "V"), {(0.125 - middle) / eps0}), output(result, "V").error());
  const v1::Result threaded = solve(problem, {.threads = 3}).result;
  for (const char* name : {"W", "V"})
    EXPECT_EQ(output(threaded, name).SerializeAsString(), output(result, name).SerializeAsString());
}

TEST(Exponents, MatchTheirClosedForms) {
  EXPECT_NEAR(model::wedge_exponent({{1.5 * pi, 1}}, true, true), 2.0 / 3, 1e-12);
  EXPECT_NEAR(model::wedge_exponent({{pi, 1}}, true, false), 0.5, 1e-12);
  EXPECT_NEAR(model::wedge_exponent({{pi, 1}, {pi, 80}}, true, true), 0.5, 1e-12);
  for (const double ratio : {2.0, 100.0, 1e8}) {
    // A checkerboard's centre, and the corner of a square inclusion.
    EXPECT_NEAR(
        model::junction_exponent({{pi / 2, 1}, {pi / 2, ratio}, {pi / 2, 1}, {pi / 2, ratio}}),
        4 / pi * std::atan(1 / std::sqrt(ratio)), 1e-9);
    EXPECT_NEAR(model::junction_exponent({{pi / 2, ratio}, {1.5 * pi, 1}}),
                2 / pi * std::acos((ratio - 1) / (2 * (ratio + 1))), 1e-7);
  }
}

/// A harmonic polynomial of the elements' own degree comes out exactly, on any straight mesh.
TEST(Patch, EachOrderReproducesItsHarmonicPolynomial) {
  for (int order = 1; order <= fem::max_order; ++order) {
    const v1::Result result = solve(parse(fmt::format(R"(
        physics: PHYSICS_ELECTROSTATIC
        geometry {{name: "patch" polygon {{points {{to {{x: 0.1}}}} points {{to {{x: 1 y: 0.1}}}}
                   points {{to {{x: 0.5 y: 0.4}}}} points {{to {{x: 0.7 y: 0.9}}}} points {{to {{x: 0.1 y: 0.7}}}}}}}}
        conditions {{name: "patch" potential {{expression {{text: 'hypot(x, y)^{0} * cos({0} * atan2(y, x))'}}}}}}
        outputs {{name: "V" potential {{x: 0.3 y: 0.4}}}}
        solve {{order: {0} steps: 0 size: 0.3}})",
                                                      order)))
                                  .result;
    EXPECT_NEAR(output(result, "V").scalar(),
                std::pow(0.5, order) * std::cos(order * std::atan2(4, 3)), 1e-13)
        << "order " << order;
  }
}

/// The energy's error falls as h^(2 order), which on a circle takes exact curves.
TEST(Convergence, CapacitanceConvergesAtTheOptimalRateOnCurvedMeshes) {
  for (const auto& [space, exact] : {std::pair{"PLANAR", 2 * pi * eps0 / std::log(2.0)},
                                     std::pair{"AXISYMMETRIC", 8 * pi * eps0}}) {
    for (const int order : {1, 2, 3, 4}) {
      std::vector<double> errors;
      const Observer note = [&, reference = exact](const v1::Step& step, const FieldSource&) {
        errors.push_back(step.outputs(0).scalar() - reference);
      };
      std::ignore = solve(parse(fmt::format(R"(
          physics: PHYSICS_ELECTROSTATIC space: SPACE_{}
          geometry {{name: "out" circle {{center {{}} radius: 2}}}}
          geometry {{name: "in" material: "none" circle {{center {{}} radius: 1}}}}
          conditions {{name: "out" potential {{constant: 0}}}}
          conditions {{name: "in" potential {{constant: 1}}}}
          outputs {{name: "C" capacitance {{names: "in"}}}}
          solve {{order: {} steps: 3 refinement: REFINEMENT_UNIFORM}})",
                                            space, order)),
                          {}, note);
      ASSERT_EQ(errors.size(), 4);
      // 0.3 allows for what is not yet asymptotic; a lost order would show as 2.
      EXPECT_NEAR(std::log2(errors[2] / errors[3]), 2 * order, 0.3) << space << ", order " << order;
    }
  }
}

}  // namespace
}  // namespace denkai::testing
