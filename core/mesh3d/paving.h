#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "core/geometry/plane.h"

namespace denkai::mesh3d {

/// A plane figure, and its triangles.
struct Paving {
  std::vector<geometry::Vec2> points;
  /// That edges should have at each point.
  std::vector<double> lengths;
  /// Each parts the inside from the outside. A slit is listed twice.
  std::vector<std::pair<int, int>> borders;
  std::vector<std::array<int, 3>> triangles;
};

/// Adds triangles and inner points, by Rebay's frontal Delaunay method. Borders are never split.
/// Returns false if they cross, or do not close.
[[nodiscard]] bool pave(Paving& paving, const std::function<double(geometry::Vec2)>& length_at);

/// Halves the edges between points before `first` that `is_barred`, other than borders.
void split_chords(Paving& paving, int first, const std::function<bool(int, int)>& is_barred);

/// Moves each point from `first` on to the mean of its neighbours, if its worst triangle gains.
void smooth(Paving& paving, int first);

}  // namespace denkai::mesh3d
