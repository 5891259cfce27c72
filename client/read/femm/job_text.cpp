#include "client/read/femm/job_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/ascii.h"
#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

using ascii::is_letter;

constexpr std::size_t page_width = 96;
constexpr std::size_t longest_name = 120;
constexpr std::size_t most_notes = 50;

bool is_plain(std::string_view text) {
  const auto fits = [](char c) {
    return is_letter(c) || ascii::is_digit(c) ||
           std::string_view(" _.-=+").find(c) != std::string_view::npos;
  };
  return !text.empty() && is_letter(text.front()) && text.back() != ' ' &&
         std::ranges::all_of(text, fits) && text != "null" && text != "Null" && text != "NULL";
}

void add_section(std::string_view key, const JobText::Section& lines, std::string& text) {
  if (!key.empty() && !lines.empty()) text += fmt::format("\n{}:\n", key);
  for (const std::string& line : lines) text += fmt::format("  {}\n", line);
}

}  // namespace

std::string number_text(double value) { return fmt::format("{:.15g}", value + 0.0); }

std::string point_text(Vec2 point) {
  return fmt::format("[{}, {}]", number_text(point.x), number_text(point.y));
}

std::string name_text(std::string_view text) {
  if (is_plain(text)) return std::string(text);
  std::string escaped = "\"";
  for (const char c : model::printable(text)) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped + '"';
}

std::string pair_text(double first, double second) {
  if (first == second) return number_text(first);
  return fmt::format("[{}, {}]", number_text(first), number_text(second));
}

std::string list_text(const std::vector<std::string>& items, int indent) {
  std::string text = "[";
  std::size_t column = indent;
  for (const std::string& item : items) {
    if (text.size() > 1) {
      const bool wraps = column + item.size() > page_width;
      text += wraps ? ",\n" + std::string(indent, ' ') : ", ";
      column = wraps ? indent : column + 2;
    }
    text += item;
    column += item.size();
  }
  return text + "]";
}

Flow& Flow::add(std::string_view key, std::string_view value) {
  text_ += (text_.empty() ? "" : ", ") + entry(key, value);
  return *this;
}

Flow& Flow::add(std::string_view key, Complex value, std::string_view phase_key) {
  if (value.imag() == 0) return add(key, value.real());
  return add(key, std::abs(value)).add(phase_key, std::arg(value) * 180 / pi);
}

std::string Namer::claim(const std::string& wish, const char* fallback) {
  std::string stem = model::printable(wish.empty() ? fallback : wish);
  std::size_t end = 0;
  while (end < std::min(stem.size(), longest_name)) {
    end += std::max<std::size_t>(model::utf8_length(std::string_view(stem).substr(end)), 1);
  }
  stem.resize(end);
  std::string name = stem;
  int& count = counts_.try_emplace(stem, 1).first->second;
  while (!taken_.insert(name).second) name = fmt::format("{} {}", stem, ++count);
  return name;
}

void JobText::note(const std::string& text) {
  if (notes.size() < most_notes && std::ranges::count(notes, text) == 0) notes.push_back(text);
}

std::string JobText::text() const {
  std::string text;
  for (const std::string& note : notes)
    text += fmt::format("# Note: {}.\n", model::printable(note));
  for (const std::string& line : top) text += line + "\n";
  add_section("parameters", parameters, text);
  add_section("materials", materials, text);
  add_section("geometry", regions, text);
  add_section("", lines, text);
  add_section("conditions", conditions, text);
  add_section("points", points, text);
  add_section("coils", coils, text);
  add_section("outputs", outputs, text);
  return text;
}

std::string entry(std::string_view key, std::string_view value) {
  return fmt::format("{}:{}{}", name_text(key), value.starts_with('\n') ? "" : " ", value);
}

}  // namespace denkai::client::femm
