// Contours, samples and field lines of whole fields.

#include <gtest/gtest.h>

#include <functional>
#include <stdexcept>

#include "core/constants.h"
#include "core/post/contours.h"
#include "core/post/field_lines.h"
#include "tests/core/support/problems.h"

namespace denkai::post {
namespace {

using testing::draws;
using testing::parse;
using testing::Random;

/// The square from -1 to 1, in straight triangles of one degree.
v1::Field square_field(int cells, int degree, const std::function<double(Vec2)>& potential) {
  v1::Field field;
  for (const char* name : {"potential", "field", "flux_density"})
    field.add_quantities()->set_name(name);
  const auto position = [&](int vertex) {
    const auto [row, column] = std::div(vertex, cells + 1);
    return Vec2{2.0 * column / cells - 1, 2.0 * row / cells - 1};
  };
  const auto add_triangle = [&](int a, int b, int c) {
    for (const int vertex : {a, b, c}) field.add_triangles(vertex);
    field.add_triangle_regions(0);
    field.add_degrees(degree);
    for (int j = 0; j <= degree; ++j) {
      for (int i = 0; i + j <= degree; ++i) {
        const Vec2 p =
            ((degree - i - j) * position(a) + i * position(b) + j * position(c)) / degree;
        field.mutable_quantities(0)->add_values(potential(p));
        for (const double coordinate : {p.x, p.y}) field.add_nodes(coordinate);
      }
    }
  };
  for (int vertex = 0; vertex < (cells + 1) * (cells + 1); ++vertex) {
    const Vec2 p = position(vertex);
    for (const double coordinate : {p.x, p.y}) field.add_vertices(coordinate);
    if (p.x == 1 || p.y == 1) continue;
    add_triangle(vertex, vertex + 1, vertex + cells + 2);
    add_triangle(vertex, vertex + cells + 2, vertex + cells + 1);
  }
  for (const int vector : {1, 2})
    field.mutable_quantities(vector)->mutable_values()->Resize(field.nodes_size(), 0);
  return field;
}

v1::Plot plot_of(const std::vector<double>& levels, double spacing) {
  v1::Plot plot;
  plot.mutable_levels()->Assign(levels.begin(), levels.end());
  plot.set_spacing(spacing);
  return plot;
}

/// A closed line's first point comes again at its end.
Polyline points_of(const v1::ContourLine& line) {
  Polyline points;
  for (int i = 0; i < line.points_size(); i += 2)
    points.push_back({line.points(i), line.points(i + 1)});
  if (line.closed()) points.push_back(points.front());
  return points;
}

double length_of(const Polyline& line) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length += distance(line[i - 1], line[i]);
  return length;
}

/// Of a square field: the lines are whole, on their levels, and without long steps.
void expect_whole_lines(const v1::Contours& contours, double spacing, double tolerance,
                        const std::function<double(Vec2)>& potential) {
  for (const v1::ContourLine& line : contours.lines()) {
    const Polyline points = points_of(line);
    for (std::size_t i = 0; i < points.size(); ++i) {
      ASSERT_NEAR(potential(points[i]), line.level(), tolerance);
      ASSERT_LE(distance(points[i], points[i > 0 ? i - 1 : 0]), 1.05 * spacing);
    }
    if (line.closed()) continue;
    for (const Vec2 end : {points.front(), points.back()}) {
      ASSERT_NEAR(std::max(std::abs(end.x), std::abs(end.y)), 1, 1e-9);
    }
  }
}

// Coefficients in halves put levels through vertices, along sides, on saddles and on plateaus.
TEST(Contours, RandomAndDegenerateQuadraticsGiveWholeExactLines) {
  Random random(3);
  int lines = 0;
  for (int i = 0; i < draws(3000) && !HasFailure(); ++i) {
    SCOPED_TRACE(i);
    std::array<double, 6> c{};
    for (double& term : c) term = i % 2 == 0 ? random.between(-1, 1) : (random.below(5) - 2) / 2.0;
    const auto f = [&](Vec2 p) {
      return c[0] + c[1] * p.x + c[2] * p.y + c[3] * p.x * p.x + c[4] * p.x * p.y +
             c[5] * p.y * p.y;
    };
    const v1::Field field = square_field(1 + random.below(6), 2 + random.below(3), f);
    const v1::Contours contours = trace_contours(field, plot_of({-0.5, 0, 0.25, 1}, 0.03));
    expect_whole_lines(contours, 0.03, 1e-11, f);
    lines += contours.lines_size();
  }
  EXPECT_GT(lines, draws(3000));
}

TEST(Contours, FollowSidesAndPassVerticesAndSaddles) {
  const auto lengths = [](int degree, const std::function<double(Vec2)>& f) {
    const v1::Contours contours = trace_contours(square_field(4, degree, f), plot_of({0}, 1e-4));
    std::vector<double> found;
    for (const v1::ContourLine& line : contours.lines()) {
      found.push_back(std::round(1000 * length_of(points_of(line))) / 1000);
    }
    return found;
  };
  for (const int degree : {2, 7}) {
    EXPECT_EQ(lengths(degree, [](Vec2 p) { return p.x; }), std::vector{2.0});
    EXPECT_EQ(lengths(degree, [](Vec2 p) { return p.x + p.y; }), std::vector{2.828});
    EXPECT_EQ(lengths(degree, [](Vec2 p) { return p.x * p.y; }), std::vector({2.0, 2.0}));
    EXPECT_EQ(lengths(degree, [](Vec2 p) { return std::min(p.x, 0.0); }), std::vector{2.0});
    EXPECT_TRUE(lengths(degree, [](Vec2 p) { return -dot(p, p); }).empty());
    EXPECT_TRUE(lengths(degree, [](Vec2) { return 0; }).empty());
  }
  EXPECT_EQ(trace_contours(square_field(2, 3, [](Vec2) { return 0.1; }), {}).levels_size(), 0);
}

TEST(Contours, OfAnyDegreeStayWholeAndWithinTheTolerance) {
  Random random(12);
  for (int i = 0; i < draws(120) && !HasFailure(); ++i) {
    SCOPED_TRACE(i);
    const Vec2 a{random.between(-5, 5), random.between(-5, 5)};
    const Vec2 b{random.between(-5, 5), random.between(-5, 5)};
    const v1::Field field = square_field(2 + random.below(4), 1 + i % 12, [&](Vec2 p) {
      return std::sin(dot(a, p)) * std::cos(dot(b, p) + 1);
    });
    const FieldSampler sampler(field);
    const v1::Contours contours = trace_contours(field, plot_of({0, random.between(-1, 1)}, 0.005));
    ASSERT_GT(contours.lines_size(), 0);
    // The level 0 runs through saddles, and the potential's range is 2.
    expect_whole_lines(contours, 0.005, 2e-4,
                       [&](Vec2 p) { return sampler.at(p).value().potential; });
  }
}

v1::Field coax_field(const std::string& settings, const std::string& space = "SPACE_PLANAR") {
  return solve(parse(R"(
      physics: PHYSICS_ELECTROSTATIC
      geometry { name: "shield" circle { center {} radius: 1 } }
      geometry { name: "wire" material: "none" circle { center {} radius: 0.25 } }
      conditions { name: "shield" potential { constant: 0 } }
      conditions { name: "wire" potential { constant: 1 } }
      space: )" + space +
                     " solve {" + settings + "}"))
      .field();
}

TEST(Contours, OnCurvedElementsAreOnTheLevelAndEvenlySpaced) {
  for (const char* settings : {"order: 1 size: 0.2 steps: 0", "order: 2 steps: 0",
                               "order: 5 steps: 0", "tolerance: 1e-10"}) {
    SCOPED_TRACE(settings);
    const v1::Field field = coax_field(settings);
    const FieldSampler sampler(field);
    const v1::Contours contours = trace_contours(field, plot_of({0.02, 0.3, 0.6, 0.98}, 1e-3));
    ASSERT_EQ(contours.lines_size(), 4);
    for (const v1::ContourLine& line : contours.lines()) {
      ASSERT_TRUE(line.closed());
      const Polyline points = points_of(line);
      for (std::size_t i = 1; i < points.size(); ++i) {
        ASSERT_NEAR(sampler.at(points[i]).value().potential, line.level(), 1e-10);
        ASSERT_NEAR(distance(points[i - 1], points[i]), 1e-3, 5e-5);
        ASSERT_GT(cross(points[i - 1], points[i]), 0);
      }
    }
  }
}

TEST(FieldSampler, FindsTheSolutionInsideAndNothingOutside) {
  const v1::Field field = coax_field("tolerance: 1e-10");
  const FieldSampler sampler(field);
  Random random(5);
  int guess = -1;
  for (int i = 0; i < 20'000; ++i) {
    const Vec2 p{random.between(-1.1, 1.1), random.between(-1.1, 1.1)};
    const double r = norm(p);
    if (std::abs(r - 1) < 1e-3 || std::abs(r - 0.25) < 1e-3) continue;
    const std::optional<Location> location = sampler.locate(p, guess);
    ASSERT_EQ(location.has_value(), r > 0.25 && r < 1) << r;
    if (!location) continue;
    guess = location->triangle;
    const Sample sample = sampler.at(*location);
    ASSERT_LT(distance(sample.position, p), 1e-10);
    // The tolerance is on the energy, whose error is the square of that at a point.
    ASSERT_NEAR(sample.potential, -std::log(r) / std::log(4), 1e-5);
    ASSERT_LT(distance(sample.field, p / (r * r * std::log(4))), 1e-3);
    ASSERT_LT(distance(sample.flux_density / eps0, sample.field), 1e-12);
  }
}

TEST(FieldSampler, RefusesADamagedField) {
  v1::Field field = square_field(2, 2, [](Vec2 p) { return p.x; });
  field.set_degrees(7, 3);
  EXPECT_THROW(FieldSampler{field}, std::invalid_argument);
}

TEST(FieldLines, RunFromConductorToConductorAtEqualFlux) {
  for (const bool spheres : {false, true}) {
    const v1::Field field =
        coax_field("tolerance: 1e-8", spheres ? "SPACE_AXISYMMETRIC" : "SPACE_PLANAR");
    const FieldSampler sampler(field);
    std::vector<double> shares;
    for (const Polyline& line : trace_field_lines(sampler, {{-2, -2}, {2, 2}}, 24)) {
      EXPECT_NEAR(norm(line.front()), 0.25, 1e-4);
      EXPECT_LT(distance(line.back(), unit(line.front())), 1e-3);
      const Vec2 end = line.back();
      shares.push_back(spheres ? end.y / 2 : std::atan2(end.y, end.x) / (2 * pi));
    }
    ASSERT_EQ(shares.size(), 24);
    std::ranges::sort(shares);
    for (int i = 1; i < 24; ++i) EXPECT_NEAR(shares[i] - shares[i - 1], 1.0 / 24, 1e-3);
  }
}

TEST(FieldLines, KeepToTheWindow) {
  const v1::Field field = coax_field("tolerance: 1e-8");
  const Box window{{0.4, -0.2}, {0.7, 0.2}};
  const std::vector<Polyline> lines = trace_field_lines(FieldSampler(field), window, 10);
  ASSERT_EQ(lines.size(), 10);
  for (const Polyline& line : lines) {
    EXPECT_NEAR(line.front().x, 0.4, 1e-8);
    EXPECT_NEAR(std::max(line.back().x - 0.7, std::abs(line.back().y) - 0.2), 0, 1e-8);
  }
}

TEST(FieldLines, AreNotAllSpentWhereUnequalPotentialsTouch) {
  const v1::Field field = solve(parse(R"(
      physics: PHYSICS_ELECTROSTATIC
      geometry { name: "box" rectangle { from {} to { x: 1 y: 1 } } }
      conditions { name: "box" potential { constant: 0 } }
      conditions { name: "box.top" potential { constant: 1 } }
      outputs { name: "v" potential { x: 0.3 y: 0.6 } }
      solve { tolerance: 1e-10 })"))
                              .field();
  const std::vector<Polyline> lines = trace_field_lines(FieldSampler(field), {{0, 0}, {1, 1}}, 40);
  EXPECT_GT(std::ranges::count_if(lines, [](const auto& line) { return length_of(line) > 1e-3; }),
            20);
}

TEST(FieldLines, SpringFromSpaceChargeAndStopAtSheets) {
  const v1::Field field = solve(parse(R"(
      physics: PHYSICS_ELECTROSTATIC
      materials { name: "cloud" charge_density: 1e-9 }
      geometry { name: "box" material: "cloud" rectangle { from {} to { x: 1 y: 1 } } }
      geometry { name: "sheet" polyline { points { to { x: 0.5 } } points { to { x: 0.5 y: 1 } } } }
      conditions { name: "sheet" potential { constant: 0 } })"))
                              .field();
  const std::vector<Polyline> lines = trace_field_lines(FieldSampler(field), {{0, 0}, {1, 1}}, 10);
  ASSERT_EQ(lines.size(), 10);
  for (const Polyline& line : lines) {
    EXPECT_NEAR(line.back().x, 0.5, 1e-9);
    EXPECT_NEAR(length_of(line), 0.5, 0.01);
  }
}

}  // namespace
}  // namespace denkai::post
