#pragma once

#include "core/model3d/model.h"

namespace denkai::grid3d {

/// A facet within which a condition's value changes too abruptly for its corners to show.
struct Break {
  geometry::Vec3 point;
  int condition = 0;
  /// The value goes far beyond those at the corners, and does not only jump between them.
  bool is_spike = false;
};

/// Samples the values that vary, far more finely than the facets do.
[[nodiscard]] std::vector<Break> find_breaks(const model3d::Model& model);

}  // namespace denkai::grid3d
