#pragma once

#include <vector>

#include "client/read/dxf/selection.h"

namespace denkai::client::dxf {

/// Lengths, in the drawing's unit.
struct Tolerances {
  /// What is smaller is rounding, and not worth a word.
  double noise = 0;
  /// Points within it are one, and curves within it one.
  double resolution = 0;
  /// A loose end joins what lies within it.
  double reach = 0;
};

struct Repair {
  Vec2 where;
  double size = 0;
};

struct Healed {
  /// They share nothing but their ends.
  std::vector<Curve> curves;
  /// Gaps and overshoots, by width.
  std::vector<Repair> joined;
  /// By length.
  std::vector<Repair> doubled;
  std::vector<Repair> vanished;
  /// Joints that were all but tangent, by how far an arc moved at most.
  std::vector<Repair> smoothed;
};

/// Throws GeometryError where there are too many crossings.
[[nodiscard]] Healed heal(std::vector<Stroke> strokes, const Tolerances& tolerances);

}  // namespace denkai::client::dxf
