#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace denkai::model {

/// ` Did you mean "ptfe"?`, with its leading space, or nothing where no known word is close.
[[nodiscard]] std::string did_you_mean(std::string_view word, std::span<const std::string> known);

/// The text in double quotes, shortened and with control characters escaped, fit for a message.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// The text with control characters, and bytes that are not UTF-8, written as `\xNN`.
[[nodiscard]] std::string printable(std::string_view text);

/// The bytes in the text's first character: 1 to 4, or 0 where they are not valid UTF-8.
[[nodiscard]] std::size_t utf8_length(std::string_view text);

}  // namespace denkai::model
