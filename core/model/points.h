#pragma once

#include <vector>

#include "core/mesh/mesh.h"
#include "core/model/conditions.h"

namespace denkai::model {

/// A small circle round each point source, which keeps it out of the cells beside anything else.
/// Needs the device's figures. Throws InputError.
[[nodiscard]] std::vector<geometry::Curve> guides_round_points(const v1::Problem& problem,
                                                               const Device& device);

/// Throws InputError.
[[nodiscard]] std::vector<PointCondition> read_points(const v1::Problem& problem,
                                                      const Device& device,
                                                      const Conditions& conditions,
                                                      const mesh::Mesh& mesh);

}  // namespace denkai::model
