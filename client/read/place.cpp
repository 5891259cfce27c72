#include "client/read/place.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

bool starts_character(unsigned char byte) { return (byte & 0xc0U) != 0x80; }

std::string_view last_line(std::string_view text) {
  return text.substr(text.rfind('\n') + 1);  // npos + 1 is 0
}

std::string shown(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, '\t', ' ');
  return model::printable(spaced);
}

}  // namespace

Place Place::named(std::string name) {
  return {std::make_shared<Source>(Source{.name = std::move(name), .has_lines = false})};
}

std::size_t Place::line() const {
  return std::ranges::count(std::string_view(source->text).substr(0, offset), '\n') + 1;
}

std::string Place::describe() const {
  if (!source->has_lines) return source->name;
  const std::string_view before = std::string_view(source->text).substr(0, offset);
  return fmt::format("{}:{}:{}", source->name, line(),
                     std::ranges::count_if(last_line(before), starts_character) + 1);
}

std::string Place::excerpt() const {
  constexpr std::size_t width = 90;
  constexpr std::size_t longest_lead = 70;
  const std::string_view text = source->text;
  const std::string_view line_start = last_line(text.substr(0, offset));
  const std::size_t at = std::min(offset, text.size());
  const std::size_t line_end = std::min(text.find('\n', at), text.size());

  std::size_t begin = at - std::min(line_start.size(), longest_lead);
  std::size_t end = std::min(begin + width, line_end);
  while (begin < at && !starts_character(text[begin])) ++begin;
  while (end < line_end && !starts_character(text[end])) ++end;
  if (!source->has_lines || begin == end) return {};

  const std::string lead =
      (at - begin < line_start.size() ? "..." : "") + shown(text.substr(begin, at - begin));
  return fmt::format("{}{}{}\n{:{}}^", lead, shown(text.substr(at, end - at)),
                     end < line_end ? "..." : "", "",
                     std::ranges::count_if(lead, starts_character));
}

std::string Place::suspicions() const {
  std::string hints;
  if (source->guess) {
    hints = fmt::format("\nThe file is not UTF-8, which may be the cause. It was read as {}.",
                        source->guess->encoding);
  }
  const std::string nearby = excerpt();
  for (const std::string_view mark : {"：", "，", "、", "［", "］", "｛", "｝", "＃"}) {
    if (nearby.find(mark) == std::string::npos) continue;
    return hints +
           fmt::format("\nThe full-width \"{}\" is not punctuation here. Type ASCII's.", mark);
  }
  return hints;
}

}  // namespace denkai::client
