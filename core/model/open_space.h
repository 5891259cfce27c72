#pragma once

#include <vector>

#include "core/model/device.h"
#include "core/model/shapes.h"

namespace denkai::model {

/// Those of probes and profiles. Throws InputError for one past so many of the device's sizes.
[[nodiscard]] std::vector<Vec3> probe_points(const v1::Problem& problem, const Setup& device,
                                             double farthest);

/// Places the boundary round the drawings and every point that an output asks about. Needs only
/// the device's space and extent. Throws InputError.
[[nodiscard]] OpenSpace make_open_space(const v1::Problem& problem,
                                        const std::vector<Drawing>& drawings,
                                        const Material& material, const Device& device);

}  // namespace denkai::model
