#pragma once

#include <span>
#include <string>
#include <string_view>

namespace denkai::model {

/// ` Did you mean "ptfe"?`, with its leading space, or nothing where no known word is close.
[[nodiscard]] std::string did_you_mean(std::string_view word, std::span<const std::string> known);

/// The text in double quotes, shortened and with control characters escaped, fit for a message.
[[nodiscard]] std::string in_quotes(std::string_view text);

}  // namespace denkai::model
