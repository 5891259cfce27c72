#pragma once

#include <google/protobuf/repeated_field.h>

#include <span>
#include <vector>

#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// A message's packed numbers, which std::span does not take by itself.
template <typename Number>
[[nodiscard]] std::span<const Number> view(const google::protobuf::RepeatedField<Number>& numbers) {
  return {numbers.data(), static_cast<std::size_t>(numbers.size())};
}

/// Two, or in 3D three.
[[nodiscard]] inline std::vector<double> coordinates_of(const v1::Vector& point) {
  if (point.has_z()) return {point.x(), point.y(), point.z()};
  return {point.x(), point.y()};
}

}  // namespace denkai::client
