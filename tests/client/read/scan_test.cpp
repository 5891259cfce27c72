#include "client/read/scan.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "client/read/scan_fit.h"

namespace denkai::client {
namespace {

using Law = double (*)(double);

/// Corrodes at -0.5 V. The cathodic branch levels off; the anodic one climbs five decades.
double active(double e) {
  const double cathodic = std::pow(10, -(e + 0.5) / 0.12);
  return std::pow(10, (e + 0.5) / 0.1) - cathodic / (1 + cathodic / 100);
}

/// Peaks at about -0.3 V, and then falls a hundredfold.
double passivating(double e) {
  const double bare = 1 / (1 + std::exp((e + 0.3) / 0.008));
  return bare * active(e) + (1 - bare) * (0.5 + std::exp((e + 0.05) / 0.02));
}

/// With noise of a share of the current, and of a tenth of that in amperes.
Readings sweep(Law law, double from, double to, int rows, double noise, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  Readings readings;
  for (int k = 0; k < rows; ++k) {
    const double e = std::lerp(from, to, k / (rows - 1.0));
    const double gain = 1 + noise * normal(random);
    readings.push_back({e, law(e) * gain + noise / 10 * normal(random)});
  }
  return readings;
}

Readings operator+(Readings first, const Readings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Readings operator*(double gain, Readings readings) {
  for (Reading& reading : readings) reading.current *= gain;
  return readings;
}

/// The root mean square from -1 V to 0, relative to the current plus the corrosion current.
double error_of(const FittedScan& scan, Law law) {
  const Polyline curve{scan.curve};
  double sum = 0;
  for (int k = 0; k < 1000; ++k) {
    const double e = -(k + 0.5) / 1000;
    sum += std::pow((curve.at(e) - law(e)) / (std::abs(law(e)) + 1), 2);
  }
  return std::sqrt(sum / 1000);
}

TEST(Scan, CleanTablesAreNotScans) {
  for (const int rows : {5, 20, 30, 50, 100, 5000}) {
    EXPECT_FALSE(is_raw_scan(sweep(active, -1, 0, rows, 0))) << rows;
    EXPECT_FALSE(is_raw_scan(sweep(passivating, 0, -1, rows, 0))) << rows;
  }
}

TEST(Scan, NoiseOrOneSpikeOrATurnMakesAScan) {
  EXPECT_TRUE(is_raw_scan(sweep(active, -1, 0, 200, 0.02)));
  EXPECT_TRUE(is_raw_scan(sweep(active, -1, 0, 50, 0) + sweep(active, 0, -1, 50, 0)));
  Readings readings = sweep(active, -1, 0, 200, 0);
  readings[60].current *= 3;
  EXPECT_TRUE(is_raw_scan(readings));
  EXPECT_EQ(fit_scan(readings).spikes, 1);
}

TEST(Scan, TheCurveIsCloserToTheTruthThanTheRowsAre) {
  struct Case {
    int rows;
    double noise;
    double error;
  };
  for (const auto& [rows, noise, error] : {Case{60, 0.05, 0.06},
                                           {200, 0.05, 0.04},
                                           {1000, 0.01, 0.008},
                                           {1000, 0.05, 0.025},
                                           {1000, 0.2, 0.08},
                                           {20'000, 0.05, 0.01}}) {
    for (unsigned seed = 1; seed <= 10; ++seed) {
      SCOPED_TRACE(testing::Message() << rows << " rows, noise " << noise << ", seed " << seed);
      const FittedScan scan = fit_scan(sweep(active, -1, 0, rows, noise, seed));
      EXPECT_LT(error_of(scan, active), error);
      EXPECT_LT(scan.curve.size(), 80);
      EXPECT_TRUE(std::ranges::is_sorted(scan.curve, {}, &Reading::current));
      // Half of a normal distribution lies within 0.67 standard deviations. Each point that is
      // fitted takes up some of the noise.
      const double left = std::sqrt(1 - static_cast<double>(scan.curve.size()) / rows);
      EXPECT_NEAR(scan.median_distance / noise, 0.7 * left, 0.1 + 2 / std::sqrt(rows));
    }
  }
}

TEST(Scan, APassivationPeakSurvives) {
  const Reading peak =
      std::ranges::max(sweep(passivating, -0.4, -0.2, 1000, 0), {}, &Reading::current);
  for (const int rows : {150, 1000, 10'000}) {
    for (unsigned seed = 1; seed <= 10; ++seed) {
      SCOPED_TRACE(testing::Message() << rows << " rows, seed " << seed);
      const FittedScan scan = fit_scan(sweep(passivating, -1, 0, rows, 0.03, seed));
      EXPECT_EQ(scan.falls, 1);
      EXPECT_NEAR(Polyline{scan.curve}.at(peak.potential) / peak.current, 1, 0.1);
      EXPECT_LT(error_of(scan, passivating), 0.04);
    }
  }
}

TEST(Scan, SpikesLeaveNoTrace) {
  Readings readings = sweep(active, -1, 0, 2000, 0.02);
  for (std::size_t k = 0; k < readings.size(); k += 97) readings[k].current *= k % 2 == 0 ? 30 : -5;
  for (const int k : {500, 501, 502}) readings[k].current = 1e6;
  readings[700].potential = 10;
  const FittedScan scan = fit_scan(readings);
  EXPECT_EQ(scan.sweeps, 1);
  EXPECT_NEAR(scan.spikes, 25, 1);
  EXPECT_LT(error_of(scan, active), 0.01);
}

TEST(Scan, HumIsNoFeature) {
  Readings readings = sweep(active, -1, 0, 4000, 0.005);
  for (int k = 0; Reading & reading : readings) reading.current *= 1 + 0.1 * std::sin(0.2 * k++);
  const FittedScan scan = fit_scan(readings);
  EXPECT_EQ(scan.falls, 0);
  EXPECT_LT(error_of(scan, active), 0.04);
}

TEST(Scan, PotentialsMayJitterRepeatOrComeInNoOrder) {
  const Readings rows = sweep(active, -1, 0, 3000, 0.02);
  std::mt19937 random(1);
  Readings jittered = rows;
  for (Reading& row : jittered) row.potential += std::normal_distribution(0.0, 1e-3)(random);
  Readings rounded = rows;
  for (Reading& row : rounded) row.potential = std::round(200 * row.potential) / 200;
  Readings shuffled = rows;
  std::ranges::shuffle(shuffled, random);
  for (const Readings& readings : {jittered, rounded, shuffled}) {
    const FittedScan scan = fit_scan(readings);
    EXPECT_EQ(scan.sweeps, 1);
    EXPECT_EQ(scan.falls, 0);
    EXPECT_LT(error_of(scan, active), 0.015);
  }
  EXPECT_TRUE(fit_scan(shuffled).sorted);
}

TEST(Scan, SweepsThatAgreeAreMerged) {
  const FittedScan cycle = fit_scan(1.05 * sweep(active, -1, 0, 1000, 0.02) +
                                    0.95 * sweep(active, 0, -1, 1000, 0.02, 2));
  const FittedScan branches =
      fit_scan(sweep(active, -0.5, -1, 500, 0.02) + sweep(active, -0.5, 0, 500, 0.02, 2));
  for (const FittedScan& scan : {cycle, branches}) {
    EXPECT_EQ(scan.used, (std::vector<std::size_t>{0, 1}));
    EXPECT_LT(error_of(scan, active), 0.015);
  }
}

TEST(Scan, OfSweepsThatDifferTheFirstIsUsedUnlessAnotherIsChosen) {
  const Readings loop = sweep(passivating, -1, 0, 1000, 0.02) + sweep(active, 0, -1, 1000, 0.02, 2);
  const FittedScan scan = fit_scan(loop);
  EXPECT_TRUE(scan.sweeps_differ);
  EXPECT_LT(error_of(scan, passivating), 0.02);
  EXPECT_LT(error_of(fit_scan(loop, {.index = 1}), active), 0.02);
  EXPECT_EQ(fit_scan(loop, {.all = true}).used.size(), 2);
  EXPECT_TRUE(fit_scan(loop, {.index = 2}).curve.empty());
}

TEST(Scan, CurrentsOfWildlyDifferentSizesGiveAFiniteCurve) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    Readings readings;
    for (int k = 0; k < 12; ++k) readings.push_back({k / 1e3, random() % 4 == 0 ? -1e50 : -1.0});
    for (const Reading& point : fit_polyline(readings).points) {
      ASSERT_TRUE(std::isfinite(point.current)) << trial;
    }
  }
}

TEST(Scan, DegenerateRowsGiveFiniteCurves) {
  EXPECT_EQ(fit_scan({{0, 1}}).curve.size(), 1);
  EXPECT_EQ(fit_scan(sweep(active, -1, -1, 100, 0.1)).curve.size(), 1);
  for (const double gain : {0.0, 1e-200, 1e100}) {
    const Polyline curve{fit_scan(gain * sweep(active, -1, 0, 100, 0.01)).curve};
    EXPECT_NEAR(curve.at(-0.9), gain * active(-0.9), gain * 5);
  }
}

}  // namespace
}  // namespace denkai::client
