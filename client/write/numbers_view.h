#pragma once

#include <vector>

#include "core/post/field_parts.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

using post::view;

/// Two, or in 3D three.
[[nodiscard]] inline std::vector<double> coordinates_of(const v1::Vector& point) {
  if (point.has_z()) return {point.x(), point.y(), point.z()};
  return {point.x(), point.y()};
}

}  // namespace denkai::client
