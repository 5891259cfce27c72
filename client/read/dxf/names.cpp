#include "client/read/dxf/names.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cstdint>
#include <cstring>
#include <cwctype>
#include <optional>

#include "client/read/text.h"
#include "client/read/unicode.h"
#include "core/model/spelling.h"

namespace denkai::client::dxf {
namespace {

std::optional<std::string> converted(std::string bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(4 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &in, &unread, &out, &room);
  iconv(converter, nullptr, nullptr, &out, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t length = model::utf8_length(bytes);
    if (length == 0) return false;
    bytes.remove_prefix(length);
  }
  return true;
}

std::string to_utf8(std::string_view bytes, std::string_view code_page) {
  if (is_utf8(bytes)) return std::string(bytes);
  const std::string number(code_page.substr(code_page.find_last_not_of("0123456789") + 1));
  // Programs write 1252 whatever they use, so that one is only as good as a guess.
  if (!number.empty() && number != "1252") {
    if (auto text = converted(std::string(bytes), ("CP" + number).c_str(), "UTF-8")) return *text;
  }
  try {
    return decode("", bytes)->text;
  } catch (const Mistake&) {
    return model::printable(bytes);
  }
}

/// The two bytes for which the text's first four hexadecimal digits stand.
std::optional<std::string> byte_pair(std::string_view text) {
  unsigned value = 0;
  if (text.size() < 4 ||
      std::from_chars(text.data(), &text[3] + 1, value, 16).ptr != &text[3] + 1) {
    return std::nullopt;
  }
  return std::string{static_cast<char>(value >> 8U), static_cast<char>(value)};
}

/// Takes an escape off the front of the text, if one is there, and returns its character.
std::optional<std::string> take_escape(std::string_view& text) {
  constexpr std::array asian_pages{"CP932", "CP950", "CP949", "CP1361", "CP936"};
  const bool asian = text.starts_with("\\M+") && text.size() > 3 && text[3] > '0' && text[3] < '6';
  if (!asian && !text.starts_with("\\U+") && !text.starts_with("\\u+")) return std::nullopt;
  const std::size_t lead = asian ? 4 : 3;
  const std::optional<std::string> bytes = byte_pair(text.substr(lead));
  if (!bytes) return std::nullopt;
  auto character = converted(*bytes, asian ? asian_pages.at(text[3] - '1') : "UTF-16BE", "UTF-8");
  if (character) text.remove_prefix(lead + 4);
  return character;
}

}  // namespace

std::string decode_name(std::string_view bytes, std::string_view code_page) {
  const std::string escaped = to_utf8(bytes, code_page);
  std::string name;
  for (std::string_view rest = escaped; !rest.empty();) {
    if (const std::optional<std::string> character = take_escape(rest)) {
      name += *character;
    } else {
      name += rest.front();
      rest.remove_prefix(1);
    }
  }
  return name;
}

std::string folded(std::string_view name) {
  std::string lower(name);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  if (std::ranges::all_of(lower, [](unsigned char c) { return c < 0x80; })) return lower;

  lower = composed(lower);
  static const auto unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  std::optional<std::string> wide = converted(lower, "UTF-8", "WCHAR_T");
  if (!wide || unicode == nullptr) return lower;
  for (std::size_t i = 0; i < wide->size(); i += sizeof(wint_t)) {
    wint_t character = 0;
    std::memcpy(&character, &(*wide)[i], sizeof character);
    character = towlower_l(character, unicode);
    std::memcpy(&(*wide)[i], &character, sizeof character);
  }
  return converted(*wide, "WCHAR_T", "UTF-8").value_or(lower);
}

}  // namespace denkai::client::dxf
