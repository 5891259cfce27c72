#pragma once

#include <optional>

#include "core/solve.h"

namespace denkai {

/// What a job will take, within a factor of two or three.
struct Forecast {
  double unknowns = 0;
  double bytes = 0;
  /// If it went on to the limit on unknowns.
  double most_bytes = 0;
  /// Those that `validate` gives.
  std::vector<std::string> warnings;
};

/// For a 3D problem; nothing for a 2D one. It solves on the first meshes, and goes by how far
/// the errors must then fall. Throws as `solve` does.
[[nodiscard]] std::optional<Forecast> forecast(const v1::Problem& problem,
                                               const Resources& resources = {});

}  // namespace denkai
