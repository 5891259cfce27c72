#include "server/common/text.h"

#include "core/model/spelling.h"

namespace denkai::server {

std::string clipped(std::string_view text, std::size_t max_bytes) {
  const std::string_view ending = text.size() > max_bytes ? "..." : "";
  std::string result;
  while (!text.empty()) {
    const std::size_t length = model::utf8_length(text);
    const std::string_view character = length > 0 ? text.substr(0, length) : "?";
    if (result.size() + character.size() + ending.size() > max_bytes) break;
    result += character;
    text.remove_prefix(character.size());
  }
  return result += ending;
}

}  // namespace denkai::server
