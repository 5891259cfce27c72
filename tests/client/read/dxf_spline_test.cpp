#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>

#include "client/read/dxf/arc_fit.h"
#include "core/constants.h"
#include "tests/client/read/dxf_drafts.h"

namespace denkai::client::drafts {
namespace {

using testing::HasSubstr;

const std::string parabola = spline(2, {{0, 0}, {1, 4}, {2, 0}}, {0, 0, 0, 1, 1, 1});

/// By the recursion of Cox and de Boor.
double basis(const std::vector<double>& t, int i, int degree, double u) {
  if (degree == 0) return t[i] <= u && u < t[i + 1] ? 1 : 0;
  const auto ramp = [&](int k) {
    return t[k + degree] > t[k] ? (u - t[k]) / (t[k + degree] - t[k]) : 0;
  };
  return ramp(i) * basis(t, i, degree - 1, u) + (1 - ramp(i + 1)) * basis(t, i + 1, degree - 1, u);
}

TEST(DxfSplines, ArcsStayWithinTheStatedDeviation) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> draw(0, 1);
  for (int trial = 0; trial < 60; ++trial) {
    const int degree = 2 + trial % 4;
    std::vector<dxf::ControlPoint> controls(degree + 1 + trial % 7);
    for (auto& control : controls)
      control = {{draw(random), draw(random)}, trial % 2 == 0 ? 1 : 0.3 + draw(random)};
    std::vector<double> knots{0};
    while (knots.size() <= controls.size() + degree)
      knots.push_back(knots.back() + 0.1 + draw(random));
    const dxf::ArcFit fit =
        dxf::fit_arcs(dxf::nurbs(degree, controls, knots), trial % 3 == 0 ? 1e-6 : 1e-4, 9999);

    for (int sample = 0; sample < 300; ++sample) {
      const double u = std::lerp(knots[degree], knots[controls.size()], draw(random));
      Vec2 sum;
      double weight = 0;
      for (int i = 0; i < std::ssize(controls); ++i) {
        const double share = controls[i].weight * basis(knots, i, degree, u);
        sum += share * controls[i].point;
        weight += share;
      }
      double least = 1;
      for (const geometry::Curve& curve : fit.curves)
        least = std::min(least, curve.distance_to(sum / weight));
      ASSERT_LE(least, fit.deviation + 1e-9) << trial;
    }
  }
}

TEST(DxfSplines, FollowTheTolerance) {
  for (const double tolerance : {1e-3, 1e-5, 1e-7}) {
    const v1::Problem problem = read_job(
        drawing(parabola + line({0, 0}, {2, 0})),
        fmt::format("solve: {{tolerance: {}}}\ngeometry: [dxf: {{file: a.dxf}}]", tolerance));
    EXPECT_NEAR(area(problem) / (8.0 / 3), 1, tolerance / 10);
    EXPECT_THAT(notes(problem), HasSubstr("splines are replaced by"));
    // Biarcs are of third order.
    EXPECT_LT(problem.geometry(0).loops().paths(0).points_size(), 3 / std::cbrt(tolerance));
  }
}

TEST(DxfSplines, LinesAndEllipsesAreRecognised) {
  const double w = std::sqrt(0.5);
  const v1::Problem ellipse = read(drawing(
      spline(2, {{3, 0}, {3, 1}, {0, 1}, {-3, 1}, {-3, 0}, {-3, -1}, {0, -1}, {3, -1}, {3, 0}},
             {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4}, {1, w, 1, w, 1, w, 1, w, 1}, 1)));
  EXPECT_NEAR(area(ellipse), 3 * pi, 1e-12);
  EXPECT_EQ(notes(ellipse), "");
  const std::vector<double> cubic{0, 0, 0, 0, 1, 1, 1, 1};
  const v1::Problem half_disc =
      read(drawing(spline(3, {{1, 0}, {1, 2}, {-1, 2}, {-1, 0}}, cubic, {3, 1, 1, 3}) +
                   spline(3, {{1, 0}, {0.9, 0}, {0, 0}, {-1, 0}}, cubic)));
  EXPECT_NEAR(area(half_disc), pi / 2, 1e-12);
  EXPECT_EQ(notes(half_disc), "");
}

TEST(DxfSplines, CloseInEachWayThatProgramsWriteThem) {
  // Four parabolas, each of which cuts a third off the triangle at a corner of the square.
  const std::vector<Vec2> square{{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
  std::vector<Vec2> wrapped = square;
  wrapped.insert(wrapped.end(), {square[0], square[1]});
  for (const std::string& closed : {spline(2, wrapped, {0, 1, 2, 3, 4, 5, 6, 7, 8}, {}, 3),
                                    spline(2, square, {0, 1, 2, 3, 4}, {}, 3),
                                    spline(2, square, {0, 0, 0, 1, 2, 2, 2}, {}, 3)}) {
    EXPECT_NEAR(area(read(drawing(closed))), 10.0 / 3, 1e-5);
  }
}

TEST(DxfSplines, PassThroughFitPoints) {
  // The natural spline is y = (3x - x^3) / 2 on the way up.
  const v1::Problem arch = read(
      drawing(entity("SPLINE", {{71, 3}, {11, 0}, {21, 0}, {11, 1}, {21, 1}, {11, 2}, {21, 0}}) +
              line({}, {2, 0})));
  EXPECT_NEAR(area(arch), 1.25, 1e-5);
  EXPECT_THAT(notes(arch), HasSubstr("only fit points"));
  Groups round{{70, 1}};
  for (int i = 0; i < 48; ++i)
    round.insert(round.end(), {{11, std::cos(i * pi / 24)}, {21, std::sin(i * pi / 24)}});
  EXPECT_NEAR(area(read(drawing(entity("SPLINE", round)))), pi, 2e-5);
}

TEST(DxfSplines, MeetWhatEndsOnThemAndTheirOwnDoubles) {
  const std::string base = line({0, 0}, {2, 0});
  const std::string job =
      "solve: {tolerance: 1e-2}\ngeometry: [dxf: {file: a.dxf, containing: [0.3, 0.1]}]";
  EXPECT_NEAR(area(read_job(drawing(parabola + base + line({0.5, 0}, {0.5, 1.5})), job)), 5.0 / 12,
              2e-3);
  const v1::Problem doubled =
      read(drawing(parabola + base + spline(2, {{2, 0}, {1, 4}, {0, 0}}, {0, 0, 0, 1, 1, 1})));
  EXPECT_EQ(doubled.geometry_size(), 1);
  EXPECT_THAT(notes(doubled), HasSubstr("doubled"));
}

TEST(DxfSplines, MalformedOnesAreRefused) {
  const std::vector<Vec2> points{{0, 0}, {1, 4}, {2, 0}};
  EXPECT_THAT(refusal(drawing(spline(2, points, {0, 0, 1, 1}))), HasSubstr("has 4 knots"));
  EXPECT_THAT(refusal(drawing(spline(2, points, {0, 0, 2, 1, 1, 1}))), HasSubstr("do not ascend"));
  EXPECT_THAT(refusal(drawing(spline(3, points, {}))), HasSubstr("has degree 3"));
  EXPECT_THAT(refusal(drawing(spline(2, points, {0, 0, 0, 1, 1, 1}, {1, 0, 1}))),
              HasSubstr("weight"));
}

}  // namespace
}  // namespace denkai::client::drafts
