#pragma once

#include <optional>

#include "core/bem3d/boundary.h"

// What boundary elements cannot solve.
namespace denkai::bem3d {

[[nodiscard]] std::optional<InputError> find_obstacle(const model3d::Draft& draft);
[[nodiscard]] std::optional<InputError> find_obstacle(const model3d::Model& model);
[[nodiscard]] std::optional<InputError> find_obstacle(const Boundary& boundary);

}  // namespace denkai::bem3d
