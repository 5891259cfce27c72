#include "client/read/text.h"

#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <system_error>
#include <utility>

#include "client/read/legacy_encoding.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view dos_end_of_file = "\x1a";
constexpr std::string_view byte_order_mark = "\ufeff";

struct Substitute {
  std::string_view typed;
  std::string_view meant;
};

constexpr auto substitutes = std::to_array<Substitute>({
    {"\u00a0", " "},  // no-break space
    {"\u2009", " "},  // thin space
    {"\u202f", " "},  // narrow no-break space
    {"\u3000", " "},  // ideographic space
    {"\u200b", ""},   // zero-width space
    {byte_order_mark, ""},
    {"\u2212", "-"},  // minus sign
});

bool is_ascii(unsigned char byte) { return byte < 0x80; }
bool is_plain(unsigned char byte) {
  return (byte >= ' ' && byte < 0x7f) || byte == '\n' || byte == '\t';
}

/// The name of the wide encoding that the first bytes show, or null.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) return "UTF-16";
  // With no mark, the zero half of each ASCII character tells.
  const std::string_view start = bytes.substr(0, 1024);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros.at(i % 2) += start[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::ranges::minmax(zeros);
  if (8 * (more - fewer) <= start.size()) return nullptr;
  return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
}

struct Converted {
  std::string text;
  /// Bytes at the end, from the first that makes no sense.
  std::size_t unread = 0;
};

Converted to_utf8(const std::string& name, std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw Mistake(name, fmt::format("this system cannot decode {}\nSave it as UTF-8.", encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Converted result{.unread = bytes.size()};
  char* from = const_cast<char*>(bytes.data());  // iconv() only reads it
  std::array<char, 65536> block;
  for (bool full = true; full;) {
    char* to = block.data();
    std::size_t room = block.size();
    full = iconv(converter.get(), &from, &result.unread, &to, &room) == SIZE_MAX && errno == E2BIG;
    result.text.append(block.data(), to);
  }
  return result;
}

std::string_view substituted(std::string_view character) {
  const auto* found = std::ranges::find(substitutes, character, &Substitute::typed);
  return found != substitutes.end() ? found->meant : character;
}

/// Takes whatever is not UTF-8 to be Windows-1252.
std::shared_ptr<Source> normalise(Source blank, std::string_view bytes) {
  auto source = std::make_shared<Source>(std::move(blank));
  std::string& text = source->text;
  text.reserve(bytes.size());
  for (;;) {
    const std::size_t plain =
        std::ranges::find_if(bytes, [](char c) { return !is_plain(c); }) - bytes.begin();
    text += bytes.substr(0, plain);
    bytes.remove_prefix(plain);
    if (bytes.empty()) return source;

    const auto first = static_cast<unsigned char>(bytes.front());
    const std::size_t length = first == '\r' ? 1 : model::utf8_length(bytes);
    if (first == '\r') {
      // A second conversion to Windows' line ends leaves "\r\r\n".
      if (!bytes.starts_with("\r\n") && !bytes.starts_with("\r\r\n")) text += '\n';
    } else if (length == 0) {
      if (!source->guess) source->guess = {"Windows-1252 (Latin-1)", text.size()};
      text += substituted(from_windows_1252(first));
    } else if (length > 1) {
      text += substituted(bytes.substr(0, length));
    } else if (bytes != dos_end_of_file) {
      throw Mistake(Place{source, text.size()},
                    fmt::format("control character 0x{:02X} has no place in text", first));
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
}

/// Null if the bytes are not valid in it.
std::shared_ptr<const Source> from_shift_jis(const std::string& name, std::string_view bytes) {
  const Converted converted = to_utf8(name, bytes, "CP932");
  if (converted.unread > 0) return nullptr;
  const std::shared_ptr<Source> source = normalise({.name = name}, converted.text);
  const std::string& text = source->text;
  const std::size_t first = std::ranges::find_if_not(text, is_ascii) - text.begin();
  source->guess = {"Shift-JIS (CP932)", first < text.size() ? first : 0};
  return source;
}

}  // namespace

std::shared_ptr<const Source> decode(std::string name, std::string_view bytes) {
  if (const char* encoding = wide_encoding(bytes)) {
    const Converted converted = to_utf8(name, bytes, encoding);
    if (converted.unread > 0) {
      throw Mistake(name, fmt::format("the file starts as {} text, but is not from byte {} on",
                                      encoding, bytes.size() - converted.unread));
    }
    return normalise({.name = std::move(name)}, converted.text);
  }
  std::shared_ptr<const Source> source = normalise({.name = std::move(name)}, bytes);
  if (source->guess && !bytes.starts_with(byte_order_mark) && resembles_shift_jis(bytes)) {
    if (auto japanese = from_shift_jis(source->name, bytes)) return japanese;
  }
  return source;
}

std::shared_ptr<const Source> decode_flag(std::string name, std::string_view bytes) {
  auto source = normalise({.name = std::move(name), .has_lines = false}, bytes);
  if (source->guess) throw Mistake(source->name, "the text is not UTF-8");
  return source;
}

std::string read_bytes(const std::string& path, std::size_t most) {
  const bool piped = path == "-";
  const std::string name = piped ? "<stdin>" : path;
  const auto unreadable = [&] {
    return Mistake(name, "cannot read the file: " + std::generic_category().message(errno));
  };
  const auto check_size = [&](std::size_t size) {
    if (size <= most) return;
    throw Mistake(name, fmt::format("the file is over the limit of {} MiB", most >> 20U));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      piped ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = piped ? stdin : opened.get();
  if (file == nullptr) throw unreadable();

  std::string bytes;
  if (struct stat status; fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size);
    bytes.reserve(status.st_size);
  }
  std::array<char, 16384> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

std::shared_ptr<const Source> read_text(const std::string& path) {
  return decode(path == "-" ? "<stdin>" : path, read_bytes(path, max_text_bytes));
}

}  // namespace denkai::client
