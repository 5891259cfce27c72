#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>

#include "core/constants.h"
#include "tests/client/read/dxf_drafts.h"

namespace denkai::client::drafts {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string frame = lines({{0, 0}, {100, 0}, {100, 50}, {0, 50}, {0, 0}});

/// With a corner at the origin that these two points stand for.
std::string frame_between(Vec2 first, Vec2 last) {
  return lines({first, {100, 0}, {100, 50}, {0, 50}, last});
}

TEST(DxfHealing, GapsAndOvershootsCloseAtTheTrueCorner) {
  for (const double miss : {1e-5, 1e-3, 5e-3}) {
    for (const Vec2 short_by : {Vec2{1, 0}, {0, 1}, {1, 1}, {-1, 0}, {-1, -1}, {-1, 1}}) {
      const v1::Problem problem =
          read(drawing(frame_between({miss * short_by.x, 0}, {0, miss * short_by.y})));
      EXPECT_NEAR(area(problem), 5000, miss < 1e-4 ? 100 * miss : 1e-9);
      EXPECT_EQ(problem.geometry_size(), 1);
      EXPECT_THAT(notes(problem), AllOf(HasSubstr("healed"), HasSubstr("wide at (0, 0)")));
    }
  }
}

TEST(DxfHealing, ADividerReachesTheWall) {
  for (const double end : {49.997, 50.003}) {
    const v1::Problem problem =
        read(drawing(frame + line({30, 0}, {30, end})), ", containing: [1, 1]");
    EXPECT_NEAR(area(problem), 1500, 1e-9);
    EXPECT_THAT(notes(problem), HasSubstr("0.003 wide at (30, 50)"));
  }
}

TEST(DxfHealing, DoubledLinesCountOnce) {
  for (const std::string& extra :
       {frame, line({100, 0}, {0, 0}), line({20, 0}, {70, 0}),
        line({0.001, 0.001}, {100.001, 0.001}), line({20, 0.002}, {70, -0.001})}) {
    const v1::Problem problem = read(drawing(frame + extra + circle({50, 25}, 5)));
    EXPECT_NEAR(area(problem), 5000 - 25 * pi, 1e-9);
    EXPECT_EQ(problem.geometry_size(), 1);
    EXPECT_THAT(notes(problem), HasSubstr("doubled lines are taken once"));
  }
  EXPECT_NEAR(area(read(drawing(circle({}, 5) + circle({}, 5) + arc({}, 5, 33, 290)))), 25 * pi,
              1e-9);
}

TEST(DxfHealing, NoisyOutlinesKeepTheirArea) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 600; ++trial) {
    const double noise = std::pow(10, -4.5 + trial % 4 / 2.0);
    const auto jitter = [&] { return std::uniform_real_distribution(-noise, noise)(random); };
    const auto near = [&](double x, double y) { return Vec2{x + jitter(), y + jitter()}; };
    std::string entities;
    const int copies = trial % 3 == 2 ? 2 : 1;
    for (int copy = 0; copy < copies; ++copy) {
      entities += line(near(0, 0), near(60, 0)) + line(near(60, 40), near(20, 40)) +
                  line(near(20, 40), near(0, 0)) + arc(near(60, 20), 20 + jitter(), -90, 90);
    }
    const v1::Problem problem = read(drawing(entities));
    EXPECT_EQ(problem.geometry_size(), 1) << trial << notes(problem);
    EXPECT_NEAR(area(problem), 2000 + 200 * pi, 400 * noise) << trial;
  }
}

TEST(DxfHealing, AShiftedCopyOfALoopDoesNotCancelIt) {
  const v1::Problem problem =
      read(drawing(rectangle({0, 0}, {100, 50}) + rectangle({0.002, 0.002}, {100.002, 50.002}) +
                   circle({50, 25}, 5) + circle({50.001, 25.002}, 5)));
  EXPECT_NEAR(area(problem), 5000 - 25 * pi, 0.002 * 200);
  EXPECT_EQ(problem.geometry_size(), 1);
  EXPECT_THAT(notes(problem), HasSubstr("drawn twice"));
}

TEST(DxfHealing, CrowdedCurvesAreRefused) {
  std::string ellipses;
  for (int i = 1; i < 3000; ++i) {
    ellipses += entity("ELLIPSE", {{10, 0}, {20, 0}, {11, i}, {21, 0}, {40, 0.5}});
  }
  EXPECT_THAT(refusal(drawing(ellipses)), HasSubstr("pairs of overlapping curves"));
}

TEST(DxfHealing, AThinFilmIsKept) {
  const v1::Problem problem = read(drawing(rectangle({0, 0}, {100, 0.001})));
  EXPECT_NEAR(area(problem), 0.1, 1e-12);
  EXPECT_THAT(notes(problem), HasSubstr("there are slivers"));
}

TEST(DxfHealing, ARealGapIsReportedWithItsPlace) {
  const std::string gapped = drawing(frame_between({0.5, 0}, {0, 0}));
  for (const char* keys : {"", ", containing: [9, 9]"}) {
    EXPECT_THAT(refusal(gapped, keys), HasSubstr("a gap of 0.5 between (0.5, 0) and (0, 0)"));
  }
  EXPECT_NEAR(area(read(gapped, ", heal: 0.6")), 5000, 1e-9);
  EXPECT_EQ(read(gapped, ", open: true").geometry(0).lines().paths(0).points_size(), 5);

  EXPECT_THAT(
      refusal(drawing(lines({{1, 0}, {100, 0}, {100, 49}}) + lines({{100, 50}, {0, 50}, {0, 0}}))),
      AllOf(HasSubstr("(1, 0)"), HasSubstr("(100, 49)")));
  EXPECT_THAT(refusal(drawing(frame + arc({50, 25}, 5, 0, 355))), HasSubstr("between (55, 25)"));
  EXPECT_THAT(refusal(drawing(frame + line({30, 0}, {30, 49.9})), ", containing: [1, 1]"),
              HasSubstr("between (30, 49.9) and (30, 50)"));
  // This face does not touch the gap.
  EXPECT_NEAR(
      area(read(drawing(frame_between({0.5, 0}, {}) + circle({9, 9}, 1)), ", containing: [9, 9]")),
      pi, 1e-12);
}

TEST(DxfHealing, PlatesAndBafflesAreNoGaps) {
  EXPECT_EQ(read(drawing(line({0, 0}, {100, 0}) + line({0, 1}, {100, 1})))
                .geometry(0)
                .lines()
                .paths_size(),
            2);
  EXPECT_EQ(read(drawing(line({0, 0}, {49, 0}) + line({51, 0}, {100, 0})))
                .geometry(0)
                .lines()
                .paths_size(),
            2);
  EXPECT_EQ(read(drawing(frame + line({30, 0}, {30, 45}))).geometry_size(), 2);
  EXPECT_EQ(read(drawing(arc({}, 5, 0, 270))).geometry(0).lines().paths_size(), 1);
}

TEST(DxfFaces, AlternateFromTheOutsideWhereLinesBranch) {
  const std::string file = drawing(frame + circle({50, 25}, 5) + line({50, -9}, {50, 59}));
  const v1::Problem problem = read(file);
  EXPECT_NEAR(area(problem), 5000 - 25 * pi, 1e-9);
  EXPECT_EQ(problem.geometry(1).lines().paths_size(), 1);
  EXPECT_THAT(notes(problem), HasSubstr("lines branch or cross at"));
  EXPECT_NEAR(area(read(file, ", containing: [1, 1]")), 2500 - 12.5 * pi, 1e-9);
  EXPECT_NEAR(area(read(file, ", containing: [52, 25]")), 12.5 * pi, 1e-9);
  EXPECT_THAT(refusal(file, ", containing: [50, 5]"), HasSubstr("lies on a line"));
  EXPECT_THAT(refusal(file, ", containing: [500, 5]"), HasSubstr("no closed outline"));
  EXPECT_NEAR(area(read(drawing(frame + rectangle({100, 0}, {110, 20})))), 5200, 1e-9);
  EXPECT_NEAR(area(read(drawing(frame + circle({50, 5}, 5)))), 5000 - 25 * pi, 1e-9);
}

double sharpest_kink(const v1::Path& loop) {
  const auto heading = [&](int i, double side) {
    const v1::Vector& from = loop.points(i - 1).to();
    const v1::Vector& to = loop.points(i).to();
    return std::atan2(to.y() - from.y(), to.x() - from.x()) + side * loop.points(i).angle() / 2;
  };
  double sharpest = 0;
  for (int i = 1; i < loop.points_size(); ++i) {
    const int next = i % (loop.points_size() - 1) + 1;
    sharpest =
        std::max(sharpest, std::abs(std::remainder(heading(next, -1) - heading(i, 1), 2 * pi)));
  }
  return sharpest;
}

TEST(DxfHealing, RoundedDigitsLeaveNoKinksAtFillets) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> draw(0, 1);
  const auto rounded = [](double x) { return std::round(x * 1e4) / 1e4; };
  for (int trial = 0; trial < 600; ++trial) {
    const double turn = 360 * draw(random);
    const double radius = 1 + 9 * draw(random);
    const auto center = [&](int k) {
      return 30 * std::sqrt(2) * geometry::direction((turn + 90 * k + 45) * pi / 180);
    };
    const auto written = [&](Vec2 p) { return Vec2{rounded(p.x), rounded(p.y)}; };
    std::vector<std::string> parts;
    for (int k = 0; k < 4; ++k) {
      const Vec2 out = radius * geometry::direction((turn + 90 * k) * pi / 180);
      parts.push_back(line(written(center(k - 1) + out), written(center(k) + out)));
      parts.push_back(arc(written(center(k)), rounded(radius), rounded(turn + 90 * k),
                          rounded(turn + 90 * k + 90)));
    }
    std::ranges::shuffle(parts, random);
    std::string entities;
    for (const std::string& part : parts) entities += part;
    const v1::Problem problem = read(drawing(entities));
    ASSERT_EQ(problem.geometry_size(), 1) << trial;
    EXPECT_NEAR(area(problem), 3600 + 240 * radius + pi * radius * radius, 300 * 1e-4) << trial;
    EXPECT_LT(sharpest_kink(problem.geometry(0).loops().paths(0)), 1e-7) << trial;
  }
}

}  // namespace
}  // namespace denkai::client::drafts
