#include <gtest/gtest.h>

#include "core/constants.h"
#include "core/linalg/legendre.h"
#include "tests/core/magnetic/steel.h"

namespace denkai::testing {
namespace {

using model::Magnetization;

/// Rows whose chords differ by up to a million times from one to the next.
std::vector<Magnetization::Point> rough_table(Random& random) {
  std::vector<Magnetization::Point> points{{}};
  for (int rows = 1 + random.below(12); rows > 0; --rows) {
    points.push_back(
        {points.back().b + random.decades(1e-3, 1), points.back().h + random.decades(1, 1e3)});
  }
  return points;
}

TEST(Magnetization, PassesThroughAnyTableAndNeverFalls) {
  for (int seed = 0; seed < draws(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::vector<Magnetization::Point> points = rough_table(random);
    const Magnetization curve(points);
    for (const auto [b, h] : points) EXPECT_NEAR(b * curve.at(b).secant, h, 1e-12 * h);
    for (int i = 0; i < 50; ++i) {
      const double b = random.between(0, 1.2 * points.back().b);
      EXPECT_GT(curve.at(b).tangent, 0);
      EXPECT_NEAR(curve.flux_density(b * curve.at(b).secant), b, 1e-8 * b);
    }
  }
}

TEST(Magnetization, ReadsManyPointsAsItReadsEach) {
  for (int seed = 0; seed < draws(50); ++seed) {
    Random random(seed);
    const Magnetization curve(rough_table(random));
    std::vector<double> b{0, curve.measured()};
    for (int i = 0; i < 150; ++i) b.push_back(random.between(0, 1.5 * curve.measured()));
    std::vector<double> secants(b.size());
    std::vector<double> tangents(b.size());
    curve.at(b, secants, tangents);
    for (std::size_t i = 0; i < b.size(); ++i) {
      EXPECT_NEAR(secants[i] / curve.at(b[i]).secant, 1, 1e-11) << seed;
      EXPECT_NEAR(tangents[i] / curve.at(b[i]).tangent, 1, 1e-11) << seed;
    }
  }
}

TEST(Magnetization, HasTheSlopeAndTheEnergyOfItsValues) {
  Random random(1);
  for (int i = 0; i < draws(50); ++i) {
    const Steel steel = any_steel(random);
    const double b = random.between(0.01, 0.99) * steel.curve.measured();
    const auto slope = [&](double at) { return steel.curve.at(at).tangent; };
    const auto field = [&](double at) { return steel.field(at); };
    EXPECT_NEAR(linalg::integrate(slope, 0, b, 1e-10) / steel.field(b), 1, 1e-7);
    EXPECT_NEAR(linalg::integrate(field, 0, b, 1e-10) / (b * b * steel.curve.energy_over_square(b)),
                1, 1e-7);
    EXPECT_EQ(steel.curve.at(2 * steel.curve.measured()).tangent, 1 / mu0);
  }
}

TEST(Magnetization, FollowsASmoothLawToFourthOrder) {
  const auto worst = [](int rows) {
    std::vector<Magnetization::Point> points;
    for (int i = 0; i <= rows; ++i) points.push_back({2.0 * i / rows, std::sinh(4.0 * i / rows)});
    const Magnetization curve(points);
    double largest = 0;
    for (int i = 1; i < 500; ++i) {
      const double b = i / 500.0;
      largest = std::max(largest, std::abs(b * curve.at(b).secant - std::sinh(2 * b)));
    }
    return largest;
  };
  EXPECT_GT(worst(40) / worst(80), 14);
}

TEST(Magnetization, TheEffectiveCurveIsTheFundamentalOfASinusoid) {
  std::vector<Magnetization::Point> points;
  for (int i = 0; i <= 200; ++i) points.push_back({i / 100.0, i + 1e3 * std::pow(i / 100.0, 3)});
  const Magnetization effective = Magnetization(points).effective();
  // The cube of a sine has three quarters of it as its fundamental.
  for (const double b : {0.1, 0.77, 1.5}) {
    EXPECT_NEAR(effective.at(b).secant / (100 + 750 * b * b), 1, 1e-5);
  }
}

}  // namespace
}  // namespace denkai::testing
