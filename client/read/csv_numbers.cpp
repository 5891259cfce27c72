#include "client/read/csv_numbers.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/ascii.h"

namespace denkai::client {
namespace {

using ascii::is_digit;
using ascii::take;

constexpr double largest = 1e100;
constexpr std::size_t longest = 100;

bool is_mark(char c) { return c == '.' || c == ','; }

/// True for a minus.
bool take_sign(std::string_view& text) {
  return !take(text, "+") && (take(text, "-") || take(text, "–"));
}

std::size_t leading_digits(std::string_view text) {
  return std::ranges::find_if_not(text, is_digit) - text.begin();
}

/// The length of a start such as "1,250" or "12 500 000", or 0.
std::size_t grouped_length(std::string_view text) {
  const std::size_t first = leading_digits(text);
  if (first == 0 || first > 3 || first == text.size() || text[0] == '0') return 0;
  const char between = text[first];
  if (!is_mark(between) && between != ' ' && between != '\'') return 0;
  std::size_t end = first;
  while (end < text.size() && text[end] == between && leading_digits(text.substr(end + 1)) == 3) {
    end += 4;
  }
  return end > first ? end : 0;
}

}  // namespace

std::optional<CsvNumber> csv_number(std::string_view text) {
  const bool negative = take_sign(text);
  if (text.empty() || text.size() > longest || text.ends_with(',')) return std::nullopt;
  if (!is_digit(text[0]) && !is_mark(text[0])) return std::nullopt;

  CsvNumber number;
  std::size_t grouped = grouped_length(text);
  const char between = grouped > 0 ? text[leading_digits(text)] : '\0';
  if (is_mark(between) && std::ranges::count_if(text, is_mark) == 1) {
    number.may_be_grouped = grouped == text.size();
    grouped = 0;
  } else if (is_mark(between)) {
    number.mark = between == '.' ? ',' : '.';
  }

  std::array<char, longest> plain;
  char* end = std::ranges::copy_if(text.substr(0, grouped), plain.data(), is_digit).out;
  for (const char c : text.substr(grouped)) {
    if (is_mark(c) && number.mark != 0 && number.mark != c) return std::nullopt;
    if (is_mark(c)) number.mark = c;
    *end++ = is_mark(c) ? '.' : c;
  }
  const auto [stop, fault] = std::from_chars(plain.data(), end, number.value);
  if (fault != std::errc{} || stop != end || number.value > largest) return std::nullopt;
  if (negative) number.value = -number.value;
  return number;
}

bool starts_as_number(std::string_view text) {
  take_sign(text);
  if (!text.empty() && is_mark(text[0])) text.remove_prefix(1);
  return leading_digits(text) > 0 || starts_with_formula_error(text);
}

bool starts_with_formula_error(std::string_view text) {
  constexpr std::array errors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

}  // namespace denkai::client
