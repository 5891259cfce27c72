#pragma once

#include <array>
#include <vector>

#include "core/geometry/solid.h"

namespace denkai::post {

/// A flat piece of a solid's surface: the points inside an odd number of loops of its sides.
struct Facet {
  int patch = 0;
  /// A unit vector, out of the solid.
  geometry::Vec3 normal;
  std::vector<std::array<geometry::Vec3, 2>> sides;
};

/// For pictures. They meet without gaps, and take about `chords` for a full turn.
[[nodiscard]] std::vector<Facet> facets_of(const geometry::Solid& solid, double chords);

}  // namespace denkai::post
