#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/bem/correction.h"
#include "core/bem/division.h"
#include "core/bem/reach.h"
#include "tests/core/support/each_method.h"

namespace denkai::bem {
namespace {

using testing::expect_output;
using testing::parse;
using testing::Random;

const Crew crew{1, {}};

/// Sheets in one line, a thin plate, curves, and a corner whose panels only offsets tell apart.
std::shared_ptr<const Boundary> medley() {
  const auto model = std::make_shared<const model::Model>(model::make_model(parse(R"(
      physics: PHYSICS_ELECTROSTATIC outside: "vacuum" applied_field {x: 0.3}
      materials {name: "m" permittivity: 300}
      geometry {name: "rod" material: "m" ellipse {center {} radii {x: 2 y: 0.5}}}
      geometry {name: "strips" polyline {points {to {x: -3 y: 2}} points {to {x: -2 y: 2}}}
                repeat {count: 3 move {x: 2}}}
      geometry {name: "fin" polyline {points {to {y: -0.5}} points {to {y: -1.5}}}}
      geometry {name: "plate" material: "none"
                polyline {thickness: 1e-6 points {to {x: 3}} points {to {x: 3 y: 1}}}}
      conditions {name: "strips" potential {constant: 1}}
      conditions {name: "fin" charge: 0}
      conditions {name: "plate" potential {constant: -2}})"),
                                                                            {}));
  return std::make_shared<const Boundary>(model);
}

TEST(BemCompression, EachRowIsAsAccurateAsItsTermsAreLarge) {
  const auto boundary = medley();
  std::vector<Panel> panels;
  for (const Panel& panel : divide(*boundary, 1e-3, true, 5000, crew)) {
    const bool deep = panel.reaches(0) && panel.edge == boundary->edges().back();
    add_rings(*boundary, panel, 0, deep ? 150 : 0, 0, panels);
  }
  const Space space(boundary, panels);
  Random random(1);
  Vector state(space.state_size());
  for (const Side& side : space.sides()) {
    for (int j = 0; j < side.points; ++j) {
      state[side.first + j] = random.between(-1, 1);
      state[space.flux(side.first + j)] = random.between(0, 1) * space.length(side, j);
    }
  }
  const Layers whole(space, Layers::Rows::two_face, uncompressed, crew);
  const Vector exact = whole.apply(state);
  const Vector gross = whole.gross(state);
  for (const double accuracy : {1e-6, 1e-10, finest_accuracy}) {
    SCOPED_TRACE(accuracy);
    const Layers layers(space, Layers::Rows::two_face, accuracy, crew);
    EXPECT_LT(layers.influence().matrix().bytes(), whole.influence().matrix().bytes());
    const Vector rows = layers.apply(state);
    const Vector sizes = layers.gross(state);
    double worst = 0;
    for (int row = 0; row < space.nodes(); ++row) {
      worst = std::max(worst, std::abs(rows[row] - exact[row]) / gross[row]);
      ASSERT_NEAR(std::log(sizes[row] / gross[row]), 0, 1) << row;
    }
    fmt::print("{} nodes: the worst row errs by {:.1e}\n", space.nodes(), worst);
    EXPECT_LT(worst, 10 * accuracy);
  }
}

TEST(BemCompression, TheEstimateCoversWhatItChanges) {
  const auto boundary = medley();
  const Enrichment enrichment(*boundary, divide(*boundary, 1e-3, true, 5000, crew));
  const Space space(boundary, enrichment.panels);
  const Layers whole(space, Layers::Rows::two_face, uncompressed, crew);
  const Level exact(whole, {}, crew);
  for (const double accuracy : {1e-6, 1e-10}) {
    const Layers layers(space, Layers::Rows::two_face, accuracy, crew);
    const Level level(layers, {}, crew);
    const Correction correction(level.system(), enrichment, level.solution(), level.state());
    double least = geometry::Box::far;
    Random random(2);
    for (int i = 0; i < 20; ++i) {
      const Vec2 point{random.between(-3, 3), i % 4 < 2 ? random.between(-3, 3) : 2};
      const Spot spot = boundary->locate(point - boundary->device().origin).value();
      const auto read = [&](const Level& own) {
        return i % 2 == 0 ? potential_functional(own, spot, crew)
                          : gradient_functional(own, spot, {0, 1}, crew);
      };
      const Functional probe = read(level);
      const Indicator indicator =
          correction.weigh(probe, level.system().solve_dual(probe.derivative));
      least = std::min(least, (indicator.noise + indicator.rounding) /
                                  std::abs(probe.value - read(exact).value));
    }
    fmt::print("{} nodes: reported over true noise is at least {:.1f}\n", space.nodes(), least);
    EXPECT_GT(least, 1) << accuracy;
  }
}

/// Of a job that is solved by iterations, on one set of short panels.
v1::Result solve_large(const std::string& text, int least_unknowns) {
  v1::Problem problem = parse(text);
  problem.mutable_solve()->set_method(v1::METHOD_BEM);
  v1::Result result = solve(problem).result;
  EXPECT_TRUE(result.converged());
  EXPECT_GT(result.unknowns(), least_unknowns);
  EXPECT_GT(least_unknowns, most_to_factorize(model::make_model(problem, {})));
  return result;
}

TEST(BemCompression, TwoWiresHoldToTenDigits) {
  const v1::Result result = solve_large(R"(
      physics: PHYSICS_ELECTROSTATIC outside: "vacuum" solve {tolerance: 1e-10 size: 0.03}
      geometry {name: "plus" material: "none" circle {center {x: -2.5} radius: 1}}
      geometry {name: "minus" material: "none" circle {center {x: 2.5} radius: 1}}
      conditions {name: "plus" potential {constant: 1}}
      conditions {name: "minus" potential {constant: 0}}
      outputs {name: "Q" charge: "plus"} outputs {name: "F" force {names: "plus"}})",
                                        4000);
  const double charge = pi * eps0 / std::acosh(2.5);
  expect_output(result, "Q", {charge});
  expect_output(result, "F", {charge * charge / (4 * pi * eps0 * std::sqrt(5.25)), 0});
}

TEST(BemCompression, ServesNewtonsMethodOnAFloatingElectrode) {
  const v1::Result result = solve_large(R"(
      physics: PHYSICS_CURRENT solve {tolerance: 1e-6 size: 0.01}
      materials {name: "bath" conductivity: 2}
      polarizations {name: "p" butler_volmer {exchange_current: 0.01 anodic_slope: 0.1}}
      geometry {name: "cell" material: "bath" rectangle {from {} to {x: 1 y: 1}}}
      conditions {name: "anode" at: "cell.left" current: 10 polarization {curve: "p"}}
      conditions {name: "cathode" at: "cell.right" potential {constant: 0}}
      outputs {name: "V" voltage: "anode"})",
                                        4000);
  expect_output(result, "V", {10.0 / 2 + 0.1 * std::log10(10 / 0.01)});
}

}  // namespace
}  // namespace denkai::bem
