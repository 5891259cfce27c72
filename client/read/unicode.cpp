#include "client/read/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

std::string normalised(std::string_view text, int options) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                   &result, static_cast<utf8proc_option_t>(options | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
  return size < 0 ? std::string(text) : std::string(reinterpret_cast<char*>(result), size);
}

/// Not all of Unicode's compatibility forms, which would turn "10³" into "103".
std::string narrowed(std::string_view character) {
  using Pair = std::pair<std::string_view, std::string_view>;
  constexpr auto others = std::to_array<Pair>({{"【", "["}, {"】", "]"}, {"〔", "["}, {"〕", "]"}});
  if (const auto* other = std::ranges::find(others, character, &Pair::first);
      other != others.end()) {
    return std::string(other->second);
  }
  const bool is_wide_ascii = character >= "！" && character <= "～";
  const bool is_squared_unit = character >= "㎀" && character <= "㏟";
  return is_wide_ascii || is_squared_unit ? normalised(character, UTF8PROC_COMPAT)
                                          : std::string(character);
}

}  // namespace

std::string composed(std::string_view text) { return normalised(text, UTF8PROC_STABLE); }

bool is_full_width(std::string_view text) {
  for (const char lead : {'\xe3', '\xef'}) {
    for (auto at = text.find(lead); at != text.npos; at = text.find(lead, at + 1)) {
      if (narrowed(text.substr(at, 3)) != text.substr(at, 3)) return true;
    }
  }
  return false;
}

std::string half_width(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const std::size_t length = std::max<std::size_t>(model::utf8_length(text), 1);
    if (length == 3) {
      result += narrowed(text.substr(0, length));
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return result;
}

}  // namespace denkai::client
