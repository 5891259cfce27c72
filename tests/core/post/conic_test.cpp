// The zero set of one quadratic on one triangle.

#include "core/post/conic.h"

#include <gtest/gtest.h>

#include <functional>
#include <set>

#include "tests/core/support/problems.h"

namespace denkai::post {
namespace {

using testing::draws;
using testing::Random;

QuadraticValues values_of(const std::function<double(Vec2)>& f) {
  QuadraticValues values;
  for (int k = 0; k < 3; ++k) {
    values.corners[k] = f(reference_corners[k]);
    values.middles[k] = f(on_reference_side(k, 0.5));
  }
  return values;
}

std::vector<Vec2> points_of(const Strand& strand) {
  constexpr int steps = 32;
  std::vector<Vec2> points;
  for (const ConicArc& arc : strand.arcs) {
    for (int i = 0; i <= steps; ++i) points.push_back(arc.at(1.0 * i / steps));
  }
  return points;
}

double distance_to(const std::vector<Vec2>& path, Vec2 point) {
  double least = distance(path.front(), point);
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (path[i] != path[i - 1])
      least = std::min(least, distance_to_segment(point, path[i - 1], path[i]));
  }
  return least;
}

/// Every strand is connected, on the level, in the triangle and higher on its left; and wherever
/// the sign changes between two points of a grid, some strand passes.
void expect_exact(const QuadraticValues& f) {
  SCOPED_TRACE(::testing::PrintToString(f.corners) + ::testing::PrintToString(f.middles));
  const double scale = std::max(-f.bounds()[0], f.bounds()[1]);
  // Where the quadratic is stationary, rounding moves a root by the square root of itself.
  constexpr double blur = 1e-6;
  std::vector<std::vector<Vec2>> paths;
  for (const Strand& strand : zero_strands(f)) {
    const std::vector<Vec2>& path = paths.emplace_back(points_of(strand));
    for (std::size_t i = 1; i < strand.arcs.size(); ++i) {
      ASSERT_EQ(strand.arcs[i - 1].to, strand.arcs[i].from);
    }
    for (const Vec2 p : path) {
      ASSERT_LE(std::abs(f.at(p)), 1e-13 * scale);
      ASSERT_LE(distance(p, clamped(p)), blur);
    }
    for (const ConicArc& arc : strand.arcs) {
      if (distance(arc.from, arc.to) < blur) continue;
      const Vec2 left = 1e-3 * left_of(unit(arc.at(0.26) - arc.at(0.24)));
      ASSERT_GE(f.at(arc.at(0.25) + left) - f.at(arc.at(0.25) - left), -1e-9 * scale);
    }
    if (strand.entry < 0) {
      ASSERT_EQ(strand.arcs.front().from, strand.arcs.back().to);
      continue;
    }
    for (const auto& [side, end] :
         {std::pair{strand.entry, path.front()}, {strand.exit, path.back()}}) {
      ASSERT_LE(
          distance_to_segment(end, reference_corners.at(side), reference_corners[(side + 1) % 3]),
          1e-15);
    }
  }

  constexpr int cells = 12;
  for (int j = 0; j < cells; ++j) {
    for (int i = 0; i + j < cells; ++i) {
      const Vec2 a = Vec2{1.0 * i, 1.0 * j} / cells;
      for (const Vec2 b : {a + Vec2{1.0 / cells, 0}, a + Vec2{0, 1.0 / cells}}) {
        if (f.at(a) / scale * f.at(b) / scale >= -1e-13 || scale == 0) continue;
        ASSERT_TRUE(std::ranges::any_of(paths, [&](const auto& path) {
          return distance_to(path, lerp(a, b, 0.5)) < 0.55 / cells;
        }));
      }
    }
  }
}

/// The paper's number for the way in which the strands cross, or 0 for a loop.
int crossing_type(const std::vector<Strand>& strands) {
  if (strands.front().entry < 0) return 0;
  const auto returning =
      std::ranges::count_if(strands, [](const Strand& s) { return s.entry == s.exit; });
  if (strands.size() == 1) return returning == 0 ? 1 : 2;
  if (strands.size() == 3) return 7;
  if (returning > 0) return returning == 1 ? 4 : 6;
  return strands[0].entry == strands[1].exit && strands[0].exit == strands[1].entry ? 5 : 3;
}

TEST(Conic, RandomQuadraticsAreExactInAllSevenTypesAndLoops) {
  Random random(1980);
  std::set<int> types;
  for (int i = 0; i < draws(20'000) && !HasFailure(); ++i) {
    const double scale = random.decades(1e-30, 1e30);
    const QuadraticValues f = values_of([&](Vec2) { return scale * random.between(-1, 1); });
    expect_exact(f);
    if (const auto strands = zero_strands(f); !strands.empty())
      types.insert(crossing_type(strands));
  }
  EXPECT_EQ(types, (std::set{0, 1, 2, 3, 4, 5, 6, 7}));
}

// These put the level through corners, along sides, on tangents and through saddles.
TEST(Conic, EveryPatternOfSmallWholeNumbersIsExact) {
  for (int pattern = 0; pattern < 15'625 && !HasFailure(); ++pattern) {
    int digits = 5 * pattern;
    expect_exact(values_of([&](Vec2) { return (digits /= 5) % 5 - 2; }));
  }
}

TEST(Conic, NearlyDegenerateQuadraticsAreExact) {
  Random random(7);
  for (int i = 0; i < draws(30'000) && !HasFailure(); ++i) {
    const auto axis = [&] {
      return geometry::direction(random.chance(0.3) ? random.below(8) * std::atan(1.0)
                                                    : random.between(0, 7));
    };
    const auto small = [&] { return (random.below(3) - 1) * random.decades(1e-18, 1e-2); };
    const Vec2 center = random.chance(0.3) ? Vec2{random.below(3) / 2.0, random.below(2) / 2.0}
                                           : Vec2{random.between(0, 1), random.between(0, 0.5)};
    const Vec2 a = axis();
    const Vec2 b = axis();
    const double offset = small();
    const double bend = small();
    const double sign = random.chance(0.5) ? 1 : -1;
    expect_exact(values_of([&](Vec2 p) {
      const double u = dot(a, p - center);
      const double v = dot(b, p - center);
      // Crossing lines, a double line, a thin parabola, a point, and a straight line.
      const std::array forms{u * v, u * u + bend * v * v, u * u + bend * v, u * u + v * v,
                             u + bend * v * v};
      return sign * (forms[i % forms.size()] + offset);
    }));
  }
}

}  // namespace
}  // namespace denkai::post
