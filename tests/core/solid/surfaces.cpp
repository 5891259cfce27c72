#include "tests/core/solid/surfaces.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <utility>

namespace denkai::testing {

Surface box_surface(Vec3 low, Vec3 high, int squares) {
  Surface surface;
  for (int face = 0; face < 6; ++face) {
    const auto at = [&](int i, int j) {
      const std::array shares{1.0 * (face % 2), 1.0 * i / squares, 1.0 * j / squares};
      Vec3 p;
      for (int k = 0; k < 3; ++k) {
        const int axis = (face / 2 + k) % 3;
        p[axis] = std::lerp(low[axis], high[axis], shares[k]);
      }
      return p;
    };
    for (int k = 0; k < squares * squares; ++k) {
      const int i = k / squares;
      const int j = k % squares;
      surface.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      surface.push_back({at(i, j), at(i, j + 1), at(i + 1, j + 1)});
    }
  }
  return surface;
}

Surface ball_surface(int quarterings) {
  Surface surface;
  for (int octant = 0; octant < 8; ++octant) {
    const auto sign = [&](int axis) { return (octant >> axis) % 2 == 0 ? 1.0 : -1.0; };
    surface.push_back({Vec3{sign(0), 0, 0}, {0, sign(1), 0}, {0, 0, sign(2)}});
  }
  for (int round = 0; round < quarterings; ++round) {
    for (const auto& [a, b, c] : std::exchange(surface, {})) {
      const Vec3 ab = unit(a + b);
      const Vec3 bc = unit(b + c);
      const Vec3 ca = unit(c + a);
      surface.insert(surface.end(), {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
    }
  }
  return surface;
}

Surface mapped(Surface surface, const std::function<Vec3(Vec3)>& map) {
  for (std::array<Vec3, 3>& corners : surface) {
    for (Vec3& corner : corners) corner = map(corner);
  }
  return surface;
}

Surface operator+(Surface first, const Surface& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

double volume_of_convex(const Surface& surface) {
  double volume = 0;
  for (const auto& [a, b, c] : surface) {
    volume += std::abs(geometry::Tetrahedron{{a, b, c, surface[0][0]}}.volume());
  }
  return volume;
}

double area_of(const Surface& surface) {
  double area = 0;
  for (const auto& [a, b, c] : surface) area += norm(cross(b - a, c - a)) / 2;
  return area;
}

std::string facets(const Surface& surface, const std::string& more,
                   const std::function<Vec3(Vec3, Vec3)>& middle) {
  std::string text = "facets {";
  int nodes = 0;
  const auto add = [&](const char* field, Vec3 p) {
    text += fmt::format("coordinates: [{}, {}, {}] {}: {} ", p.x, p.y, p.z, field, nodes++);
  };
  for (const std::array<Vec3, 3>& corners : surface) {
    for (int k = 0; k < 3; ++k) {
      add("corners", corners[k]);
      if (middle) add("middles", middle(corners[k], corners[(k + 1) % 3]));
    }
  }
  return text + more + "}";
}

v1::Result solved(const std::string& text, v1::Method method, double tolerance) {
  v1::Problem problem = parse("space: SPACE_3D " + text);
  problem.mutable_solve()->set_method(method);
  problem.mutable_solve()->set_tolerance(tolerance);
  v1::Result result = solve(problem, {.threads = 1}).result;
  EXPECT_TRUE(result.converged());
  return result;
}

void expect_covered(const v1::Result& result, const std::string& name, double exact, double doubt) {
  EXPECT_LE(deviation(output(result, name), {exact}),
            output(result, name).error() + doubt * std::abs(exact))
      << name << " should be " << exact << ": " << output(result, name).ShortDebugString();
}

}  // namespace denkai::testing
