#include "server/common/text.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/common.h>

namespace denkai::server {

std::string clipped(std::string_view text, std::size_t max_bytes) {
  constexpr std::string_view ellipsis = "...";
  const bool too_long = text.size() > max_bytes;
  if (too_long) {
    std::size_t end = max_bytes - ellipsis.size();
    const auto continues_character = [](unsigned char byte) { return (byte & 0xC0) == 0x80; };
    while (end > 0 && continues_character(text[end])) --end;
    text = text.substr(0, end);
  }
  std::string result(text);
  google::protobuf::internal::UTF8CoerceToStructurallyValid(result, result.data(), '?');
  if (too_long) result += ellipsis;
  return result;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : clipped(text, 200)) {
    if (static_cast<unsigned char>(c) < 0x20 || c == 0x7F) {
      result += fmt::format("\\x{:02x}", static_cast<int>(c));
      continue;
    }
    if (c == '"' || c == '\\') result += '\\';
    result += c;
  }
  return result + '"';
}

}  // namespace denkai::server
