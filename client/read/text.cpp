#include "client/read/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <system_error>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view dos_end_of_file = "\x1a";

struct Substitute {
  std::string_view typed;
  std::string_view meant;
};

constexpr auto substitutes = std::to_array<Substitute>({
    {"\r\n", "\n"},
    {"\r", "\n"},
    {"\u00a0", " "},  // no-break space
    {"\u2009", " "},  // thin space
    {"\u202f", " "},  // narrow no-break space
    {"\u3000", " "},  // ideographic space
    {"\u200b", ""},   // zero-width space
    {"\ufeff", ""},   // byte-order mark
    {"\u2212", "-"},  // minus sign
});

/// The name of the wide encoding that the first bytes show, or null for UTF-8.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) return "UTF-16";
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(const std::string& name, std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Mistake(name, fmt::format("this system cannot decode {}\nSave it as UTF-8.", encoding));
  }
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) {
    throw Mistake(name, fmt::format("the file starts as {} text, but is not from byte {} on",
                                    encoding, bytes.size() - unread));
  }
  text.resize(text.size() - room);
  return text;
}

/// The UTF-8 for a byte from 0x80 up. Windows-1252 is Latin-1 but for the first 32 of those.
std::string from_windows_1252(unsigned char byte) {
  constexpr std::array<std::string_view, 32> extras{
      "€", "�", "‚", "ƒ", "„", "…", "†", "‡", "ˆ", "‰", "Š", "‹", "Œ", "�", "Ž", "�",
      "�", "‘", "’", "“", "”", "•", "–", "—", "˜", "™", "š", "›", "œ", "�", "ž", "Ÿ"};
  if (byte < 0xa0) return std::string(extras.at(byte - 0x80));
  return {static_cast<char>(0xc0U | byte >> 6U), static_cast<char>(byte & 0xbfU)};
}

std::string_view substituted(std::string_view character) {
  const auto* found = std::ranges::find(substitutes, character, &Substitute::typed);
  return found != substitutes.end() ? found->meant : character;
}

std::shared_ptr<const Source> normalise(Source blank, std::string_view bytes) {
  const auto source = std::make_shared<Source>(std::move(blank));
  std::string& text = source->text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto first = static_cast<unsigned char>(bytes.front());
    const std::size_t length = bytes.starts_with("\r\n") ? 2 : model::utf8_length(bytes);
    if ((first >= ' ' && first < 0x7f) || first == '\n' || first == '\t') {
      text += bytes.front();
    } else if (length == 0) {
      if (!source->first_guess) source->first_guess = text.size();
      text += substituted(from_windows_1252(first));
    } else if (length > 1 || first == '\r') {
      text += substituted(bytes.substr(0, length));
    } else if (bytes != dos_end_of_file) {
      throw Mistake(Place{source, text.size()},
                    fmt::format("control character 0x{:02X} has no place in text", first));
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return source;
}

}  // namespace

std::shared_ptr<const Source> decode(std::string name, std::string_view bytes) {
  const char* encoding = wide_encoding(bytes);
  if (encoding == nullptr) return normalise({.name = std::move(name)}, bytes);
  const std::string converted = to_utf8(name, std::string(bytes), encoding);
  return normalise({.name = std::move(name)}, converted);
}

std::shared_ptr<const Source> decode_flag(std::string name, std::string_view bytes) {
  auto source = normalise({.name = std::move(name), .has_lines = false}, bytes);
  if (source->first_guess) throw Mistake(source->name, "the text is not UTF-8");
  return source;
}

std::string read_bytes(const std::string& path, std::size_t most) {
  const bool piped = path == "-";
  const std::string name = piped ? "<stdin>" : path;
  const auto unreadable = [&] {
    return Mistake(name, "cannot read the file: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      piped ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = piped ? stdin : opened.get();
  if (file == nullptr) throw unreadable();

  std::string bytes;
  std::array<char, 16384> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
    if (bytes.size() > most) {
      throw Mistake(name, fmt::format("the file is over the limit of {} MiB", most >> 20U));
    }
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

std::shared_ptr<const Source> read_text(const std::string& path) {
  return decode(path == "-" ? "<stdin>" : path, read_bytes(path, max_text_bytes));
}

}  // namespace denkai::client
