#pragma once

#include <functional>
#include <optional>

#include "core/method3d/solver.h"

namespace denkai::method3d {

/// `read` gives nothing outside the domain.
[[nodiscard]] v1::OutputValue write_profile(
    const model3d::Assembly& assembly, const model::Profile& profile,
    const std::function<std::optional<Reading>(Vec3)>& read);

/// The components that a probe asks for.
[[nodiscard]] std::vector<double> values_of(const Reading& reading, model::Probe::Of of);

}  // namespace denkai::method3d
