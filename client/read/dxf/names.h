#pragma once

#include <string>
#include <string_view>

namespace denkai::client::dxf {

/// A layer's or a block's name in UTF-8, with its \U+ and \M+ escapes resolved. Where the bytes are
/// not UTF-8, they are in the code page that $DWGCODEPAGE gives, such as "ANSI_932".
[[nodiscard]] std::string decode_name(std::string_view bytes, std::string_view code_page);

/// The same for all names that differ only in letter case, or in how accents are composed.
[[nodiscard]] std::string folded(std::string_view name);

}  // namespace denkai::client::dxf
