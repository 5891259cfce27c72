#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "client/read/place.h"

namespace denkai::client {

inline constexpr std::size_t max_text_bytes = std::size_t{4} << 20U;

/// Turns UTF-8, UTF-16, Windows-1252 or Shift-JIS, with or without a byte-order mark, into valid
/// UTF-8 whose line ends, spaces and minus signs are ASCII's. The last two can only be guessed,
/// which the result records. Throws Mistake.
[[nodiscard]] std::shared_ptr<const Source> decode(std::string name, std::string_view bytes);

/// Likewise for the value of a flag, which must be UTF-8.
[[nodiscard]] std::shared_ptr<const Source> decode_flag(std::string name, std::string_view bytes);

/// Reads a file, or standard input for "-", of at most so many bytes. Throws Mistake.
[[nodiscard]] std::string read_bytes(const std::string& path, std::size_t most);

/// Reads and decodes a file, or standard input for "-". Throws Mistake.
[[nodiscard]] std::shared_ptr<const Source> read_text(const std::string& path);

}  // namespace denkai::client
