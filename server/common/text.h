#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace denkai::server {

/// Returns valid UTF-8 of at most `max_bytes`, as a message's string field requires. Ends in "..."
/// where it was cut. Bytes that are not UTF-8 become '?'.
[[nodiscard]] std::string clipped(std::string_view text, std::size_t max_bytes);

}  // namespace denkai::server
