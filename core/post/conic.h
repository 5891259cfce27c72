#pragma once

#include <array>
#include <vector>

#include "core/post/reference_triangle.h"

namespace denkai::post {

/// A quadratic on the reference triangle, by its values at the corners and at the middle of each
/// side.
struct QuadraticValues {
  std::array<double, 3> corners{};
  std::array<double, 3> middles{};

  [[nodiscard]] double at(Vec2 reference) const;
  /// The quadratic lies between the least and the greatest of its Bernstein coefficients.
  [[nodiscard]] std::array<double, 2> bounds() const;
};

/// Less than half of a conic, as a graph over its chord along the conjugate direction.
struct ConicArc {
  Vec2 from;
  Vec2 to;

  /// At chord(t) + s conjugate, the quadratic is t (t - 1) along + s slope + s^2 across.
  Vec2 conjugate;
  double along = 0;
  double slope = 0;
  double across = 0;

  /// For t from 0 to 1.
  [[nodiscard]] Vec2 at(double t) const;
};

/// One passage of a contour through a triangle, with the higher values on its left.
struct Strand {
  /// The sides that it enters and leaves by. Both are -1 for a loop within the triangle.
  int entry = -1;
  int exit = -1;
  std::vector<ConicArc> arcs;
};

/// Where the quadratic changes sign, zero counting as positive.
///
/// No side is entered by two strands, or left by two. Whether one is depends on that side's three
/// values alone, so a strand leaves by a side exactly if one enters the neighbour by it. Arcs may
/// have no length.
[[nodiscard]] std::vector<Strand> zero_strands(const QuadraticValues& values);

}  // namespace denkai::post
