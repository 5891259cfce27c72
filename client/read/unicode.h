#pragma once

#include <string>
#include <string_view>

namespace denkai::client {

/// With each accent joined to its letter: Unicode's form NFC. Invalid UTF-8 is left as it is.
[[nodiscard]] std::string composed(std::string_view text);

/// With ASCII for the full-width digits, letters, brackets and units of East Asian keyboards:
/// "１．５ ㎜" becomes "1.5 mm".
[[nodiscard]] std::string half_width(std::string_view text);

/// Whether half_width() changes the text.
[[nodiscard]] bool is_full_width(std::string_view text);

}  // namespace denkai::client
