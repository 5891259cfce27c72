#include "core/geometry/plots.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <random>
#include <vector>

namespace denkai::geometry {
namespace {

/// Rectangles, circles and ellipses on a coarse grid, so that many touch, overlap or coincide.
struct Scatter {
  std::vector<Curve> curves;
  std::vector<std::function<bool(Vec2)>> insides;

  Scatter(std::mt19937& random, Vec2 turn) {
    const auto whole = [&](int from, int to) {
      return 1.0 * std::uniform_int_distribution(from, to)(random);
    };
    for (int count = static_cast<int>(whole(1, 7)); count > 0; --count) {
      const Vec2 center{whole(-3, 3), whole(-3, 3)};
      const double kind = whole(0, 3);
      const double a = whole(1, 4);
      const double b = kind == 1 ? a : whole(1, 4);
      const bool round = kind == 1 || kind == 2;
      const Figure figure =
          round ? ellipse({{}, {a, 0}, {0, b}}) : rectangle({{-a, -b}, {a, b}}, 0);
      for (const Stroke& stroke : figure.placed(turn, turned(center, turn)).strokes)
        curves.push_back(stroke.curve);
      insides.emplace_back([=](Vec2 p) {
        const Vec2 q = turned(p, {turn.x, -turn.y}) - center;
        return (round ? std::hypot(q.x / a, q.y / b)
                      : std::max(std::abs(q.x / a), std::abs(q.y / b))) < 1;
      });
    }
  }

  [[nodiscard]] std::vector<bool> signature(Vec2 p) const {
    std::vector<bool> within;
    within.reserve(insides.size());
    for (const auto& inside : insides) within.push_back(inside(p));
    return within;
  }
};

void expect_closed(const std::vector<Plots::Loop>& loops) {
  for (const Plots::Loop& loop : loops) {
    for (std::size_t i = 0; i < loop.size(); ++i)
      EXPECT_EQ(loop[i].end(), loop[(i + 1) % loop.size()].start());
  }
}

TEST(Plots, AgreeWithTheShapesOwnEquations) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> draw(-8, 8);
  for (int trial = 0; trial < 1500 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Scatter scatter(random, direction(trial % 2 == 0 ? 0 : draw(random)));
    const Plots plots(scatter.curves, 1e-9);
    const Figure odd = plots.figure(plots.odd());
    expect_closed(plots.loops(plots.odd()));

    std::map<int, std::vector<bool>> signatures{{-1, std::vector<bool>(scatter.insides.size())}};
    for (int sample = 0; sample < 60; ++sample) {
      const Vec2 p{draw(random), draw(random)};
      const std::vector<bool> signature = scatter.signature(p);
      EXPECT_EQ(signatures.try_emplace(plots.at(p), signature).first->second, signature);
      EXPECT_EQ(odd.contains(p), std::ranges::count(signature, true) % 2 == 1);
    }
    for (int plot = 0; plot < plots.count(); ++plot) {
      std::vector<bool> chosen(plots.count());
      chosen[plot] = true;
      double area = 0;
      for (const Stroke& stroke : plots.figure(chosen).strokes) area += stroke.curve.swept_area();
      EXPECT_GT(area, 0);
    }
  }
}

TEST(Plots, LooseLinesBoundNothing) {
  const Plots plots({Curve::whole(Conic::circle({}, 2)), {{0, 0}, {1, 0}}, {{0, 1}, {0, 3}}}, 1e-9);
  ASSERT_EQ(plots.count(), 1);
  EXPECT_EQ(plots.at({-1, 0}), 0);
  EXPECT_EQ(plots.at({-3, 0}), -1);
  EXPECT_EQ(plots.figure({true}).strokes.size(), 1);
}

}  // namespace
}  // namespace denkai::geometry
