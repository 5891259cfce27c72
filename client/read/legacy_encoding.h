#pragma once

#include <string>
#include <string_view>

namespace denkai::client {

/// The UTF-8 for a byte from 0x80 up.
[[nodiscard]] std::string from_windows_1252(unsigned char byte);

/// Whether bytes that are not UTF-8 make likelier text as Shift-JIS than as Windows-1252.
[[nodiscard]] bool resembles_shift_jis(std::string_view bytes);

}  // namespace denkai::client
