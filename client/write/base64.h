#pragma once

#include <string>
#include <string_view>

namespace denkai::client {

[[nodiscard]] std::string base64(std::string_view bytes);

}  // namespace denkai::client
