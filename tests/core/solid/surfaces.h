#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "core/geometry/space.h"
#include "tests/core/support/problems.h"

// Surfaces of triangles, and problems that use them.
namespace denkai::testing {

using geometry::Vec3;
using Surface = std::vector<std::array<Vec3, 3>>;

/// Each face is so many squares wide. They come in the order xmin, xmax, ymin, ..., and half of
/// the triangles face inward.
[[nodiscard]] Surface box_surface(Vec3 low, Vec3 high, int squares = 1);
/// An octahedron, quartered so often and blown up to the unit sphere.
[[nodiscard]] Surface ball_surface(int quarterings);
[[nodiscard]] Surface mapped(Surface surface, const std::function<Vec3(Vec3)>& map);
[[nodiscard]] Surface operator+(Surface first, const Surface& second);
[[nodiscard]] double volume_of_convex(const Surface& surface);
[[nodiscard]] double area_of(const Surface& surface);

/// As a shape's field, in the text format. `middle` gives the nodes of curved sides.
[[nodiscard]] std::string facets(const Surface& surface, const std::string& more = "",
                                 const std::function<Vec3(Vec3, Vec3)>& middle = {});

/// Solves a 3D problem, and expects it to reach the tolerance.
[[nodiscard]] v1::Result solved(const std::string& text, v1::Method method, double tolerance);
/// The output's error must cover its distance from a reference that has this relative doubt.
void expect_covered(const v1::Result& result, const std::string& name, double exact,
                    double doubt = 0);

/// The capacitance "C" of a shape "a" in open space, to go before that shape.
inline const std::string lone_conductor = R"(physics: PHYSICS_ELECTROSTATIC outside: "vacuum"
  conditions {name: "a" potential {constant: 1}} outputs {name: "C" capacitance {names: "a"}} )";
/// Of the unit cube, over 4 pi eps0, by Hwang and Mascagni.
inline constexpr double cube_capacitance = 0.6606781;

}  // namespace denkai::testing
