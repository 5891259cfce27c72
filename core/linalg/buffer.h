#pragma once

#include <memory>

#include "core/heap.h"

namespace denkai::linalg {

/// Numbers that are not set until they are used, as a vector's would be.
template <class Number>
using Buffer = std::unique_ptr<Number[]>;  // NOLINT(modernize-avoid-c-arrays)

template <class Number>
[[nodiscard]] Buffer<Number> allocate(std::size_t count) {
  Buffer<Number> buffer(new Number[count]);
  prefer_huge_pages(buffer.get(), count * sizeof(Number));
  return buffer;
}

}  // namespace denkai::linalg
