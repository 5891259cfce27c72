#pragma once

#include <google/protobuf/repeated_field.h>

#include <span>

namespace denkai::client {

/// A message's packed numbers, which std::span does not take by itself.
template <typename Number>
[[nodiscard]] std::span<const Number> view(const google::protobuf::RepeatedField<Number>& numbers) {
  return {numbers.data(), static_cast<std::size_t>(numbers.size())};
}

}  // namespace denkai::client
