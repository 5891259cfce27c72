#pragma once

#include <google/protobuf/repeated_field.h>

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>

// For reading a Field, whose sender may have damaged it.
namespace denkai::post {

/// A message's packed numbers, which std::span does not take by itself.
template <class Number>
[[nodiscard]] std::span<const Number> view(const google::protobuf::RepeatedField<Number>& numbers) {
  return {numbers.data(), static_cast<std::size_t>(numbers.size())};
}

[[nodiscard]] inline bool all_below(std::span<const unsigned> indices, int end) {
  return std::ranges::all_of(indices, [&](unsigned i) { return std::cmp_less(i, end); });
}

/// Throws std::invalid_argument.
inline void require(bool holds, const std::string& part) {
  if (!holds) throw std::invalid_argument("the field is damaged in its " + part);
}

}  // namespace denkai::post
