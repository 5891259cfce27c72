#pragma once

#include <cstddef>
#include <memory>

#include "client/read/node.h"

namespace denkai::client {

// These count what aliases expand to.
inline constexpr std::size_t max_document_values = 250'000;
inline constexpr std::size_t max_document_depth = 32;

/// Parses one YAML or JSON document, with aliases and merge keys expanded. A comma within
/// parentheses, as in [min(a, b), 1], does not end a value. Throws Mistake, for a repeated key too.
[[nodiscard]] Node parse_yaml(const std::shared_ptr<const Source>& source);

}  // namespace denkai::client
