#include "client/read/dxf/groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>

#include "client/read/text.h"
#include "core/model/spelling.h"

namespace denkai::client::dxf {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view binary_mark = "AutoCAD Binary DXF\r\n\x1a\0"sv;
constexpr int comment_code = 999;

/// How a binary file stores the values of a range of codes. All others are text.
struct Storage {
  enum class Kind { integer, real, counted };
  int first;
  int last;
  Kind kind;
  std::size_t bytes;
};

const Storage* storage_of(int code) {
  using enum Storage::Kind;
  static constexpr auto ranges = std::to_array<Storage>({
      {10, 59, real, 8},        {60, 79, integer, 2},   {90, 99, integer, 4},
      {110, 149, real, 8},      {160, 169, integer, 8}, {170, 179, integer, 2},
      {210, 239, real, 8},      {270, 289, integer, 2}, {290, 299, integer, 1},
      {310, 319, counted, 1},   {370, 389, integer, 2}, {400, 409, integer, 2},
      {420, 429, integer, 4},   {440, 459, integer, 4}, {460, 469, real, 8},
      {1004, 1004, counted, 1}, {1010, 1059, real, 8},  {1060, 1070, integer, 2},
      {1071, 1071, integer, 4},
  });
  const auto* found = std::ranges::lower_bound(ranges, code, {}, &Storage::last);
  return found != ranges.end() && found->first <= code ? found : nullptr;
}

std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) {
    value = value << 8U | static_cast<unsigned char>(bytes[i]);
  }
  return value;
}

std::optional<double> binary_number(int code, std::string_view bytes) {
  const Storage* storage = storage_of(code);
  if (storage == nullptr || storage->kind == Storage::Kind::counted) return std::nullopt;
  const std::uint64_t bits = little_endian(bytes);
  if (storage->kind == Storage::Kind::real) return std::bit_cast<double>(bits);
  const std::size_t spare = 64 - 8 * bytes.size();
  return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
}

template <class Number>
std::optional<Number> parsed(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Some programs write the decimal comma of their locale. None groups digits.
std::optional<double> text_number(std::string_view text) {
  if (const std::optional<double> plain = parsed<double>(text)) return plain;
  std::string pointed(text);
  std::ranges::replace(pointed, ',', '.');
  return parsed<double>(pointed);
}

std::string_view trimmed(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\x1a'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace

std::string Origin::describe(std::size_t position) const {
  return fmt::format("{} {}", binary ? "byte" : "line", position);
}

void Origin::refuse(std::size_t position, const std::string& message) const {
  if (binary) throw Mistake(path, fmt::format("at byte {}, {}", position, message));
  throw Mistake(fmt::format("{}:{}:1", path, std::max<std::size_t>(position, 1)), message);
}

GroupReader::GroupReader(const std::string& path, std::string_view bytes)
    : origin_{path, bytes.starts_with(binary_mark)}, unread_(bytes), size_(bytes.size()) {
  if (origin_.binary) {
    unread_.remove_prefix(binary_mark.size());
    short_codes_ = !unread_.starts_with("\0\0"sv) && !unread_.starts_with("\xe7\x03");
  } else if (bytes.starts_with("AC10")) {
    throw Mistake(path, "this is a DWG file\nSave the drawing as DXF.");
  } else if (bytes.substr(0, 4).find('\0') != std::string_view::npos) {
    converted_ = decode(path, bytes);
    unread_ = converted_->text;
  } else if (bytes.starts_with("\ufeff")) {
    unread_.remove_prefix(3);
  }
}

bool GroupReader::next() {
  while (origin_.binary ? next_in_binary() : next_in_text()) {
    if (code_ != comment_code) return true;
  }
  return false;
}

double GroupReader::number() const {
  const std::optional<double> value =
      origin_.binary ? binary_number(code_, value_) : text_number(value_);
  if (!value || !std::isfinite(*value)) {
    refuse(fmt::format("expected a number for group {}, but found {}", code_,
                       model::in_quotes(value_)));
  }
  return *value;
}

std::string_view GroupReader::take_line() {
  const auto* end = std::ranges::find_if(unread_, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(unread_.begin(), end);
  unread_.remove_prefix(line.size());
  for (const std::string_view line_end : {"\n"sv, "\r\n"sv, "\r\r\n"sv, "\r"sv}) {
    if (!unread_.starts_with(line_end)) continue;
    unread_.remove_prefix(line_end.size());
    break;
  }
  ++position_;
  return trimmed(line);
}

bool GroupReader::next_in_text() {
  std::string_view line;
  while (line.empty() && !unread_.empty()) line = take_line();
  if (line.empty()) return false;
  const std::optional<int> code = parsed<int>(line);
  if (!code) {
    refuse(fmt::format("expected a DXF group code, but found {}\n{}", model::in_quotes(line),
                       code_ < 0 ? "This is not a DXF file."
                                 : "A line before this one may be missing, or broken in two."));
  }
  if (unread_.empty()) return false;
  code_ = *code;
  value_ = take_line();
  return true;
}

std::string_view GroupReader::take_bytes(std::size_t count) {
  if (count > unread_.size()) refuse("the file is cut short");
  const std::string_view bytes = unread_.substr(0, count);
  unread_.remove_prefix(count);
  return bytes;
}

bool GroupReader::next_in_binary() {
  if (unread_.empty()) return false;
  position_ = size_ - unread_.size();
  code_ = static_cast<int>(little_endian(take_bytes(short_codes_ ? 1 : 2)));
  if (short_codes_ && code_ == 0xff) code_ = static_cast<int>(little_endian(take_bytes(2)));
  if (const Storage* storage = storage_of(code_)) {
    value_ = take_bytes(storage->bytes);
    if (storage->kind == Storage::Kind::counted) value_ = take_bytes(little_endian(value_));
  } else {
    value_ = trimmed(take_bytes(unread_.find('\0')));
    take_bytes(1);
  }
  return true;
}

}  // namespace denkai::client::dxf
