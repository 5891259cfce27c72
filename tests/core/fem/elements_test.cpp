#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/fem/area_rule.h"
#include "core/fem/stiffness.h"
#include "core/linalg/legendre.h"
#include "core/linalg/sparse_cholesky.h"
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

TEST(SparseCholesky, SolvesWhatThePlainSumOfItsMatricesPoses) {
  Random random(7);
  constexpr int blocks = 60;
  std::vector<int> starts{0};
  std::vector<bool> held;
  linalg::Lists cliques;
  for (int b = 0; b < blocks; ++b) {
    starts.push_back(starts.back() + random.below(5));
    held.push_back(random.chance(0.2));
    cliques.add(std::array{b, random.below(blocks), random.below(blocks), b});
  }
  std::vector<linalg::Matrix> parts;
  linalg::Matrix whole(starts.back(), starts.back());
  for (int c = 0; c < cliques.size(); ++c) {
    std::vector<int> unknowns;
    for (const int b : cliques[c]) {
      for (int i = starts[b]; i < starts[b + 1]; ++i) unknowns.push_back(i);
    }
    const int n = static_cast<int>(unknowns.size());
    linalg::Matrix root(n + 3, n);
    for (int i = 0; i < (n + 3) * n; ++i) root.ref().data[i] = random.between(-1, 1);
    linalg::Matrix part(n, n);
    linalg::gram(root.view(), part.ref());
    linalg::mirror(part.ref());
    parts.push_back(part);
    for (int i = 0; i < n * n; ++i) {
      whole(unknowns[i % n], unknowns[i / n]) +=
          linalg::dot(root.view().column(i % n), root.view().column(i / n));
    }
  }
  linalg::SparseCholesky cholesky(starts, held, cliques);
  ASSERT_TRUE(cholesky.factorize([&](int c, linalg::Matrix&) { return parts[c].view(); }, 0, {}));

  const linalg::Vector x = cholesky.solve(linalg::Vector(starts.back(), 1));
  for (int b = 0; b < blocks; ++b) {
    for (int i = starts[b]; i < starts[b + 1]; ++i) {
      EXPECT_NEAR(held[b] ? x[i] + 1 : linalg::dot(whole.view().column(i), x), 1, 1e-12);
    }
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
