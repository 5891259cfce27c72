#include "core/model/spelling.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/ascii.h"

namespace denkai::model {
namespace {

using ascii::lower_case;

constexpr std::size_t longest_quote = 60;

/// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t substitution = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + substitution});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

bool is_control(std::string_view character) {
  const auto first = static_cast<unsigned char>(character.front());
  const auto last = static_cast<unsigned char>(character.back());
  return first < 0x20 || first == 0x7f || (first == 0xc2 && last < 0xa0);
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string> known) {
  if (word.size() > longest_quote) return {};
  const std::string wanted = lower_case(word);
  const std::string* nearest = nullptr;
  // A third of the letters may be wrong; in one or two letters, only their case.
  std::size_t too_far = std::min<std::size_t>(word.size() / 3, 3) + 1;
  for (const std::string& candidate : known) {
    if (candidate.size() >= word.size() + too_far || candidate == word) continue;
    const std::size_t distance = edit_distance(wanted, lower_case(candidate));
    if (distance < too_far) {
      too_far = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? fmt::format(" Did you mean {}?", in_quotes(*nearest)) : "";
}

std::string in_quotes(std::string_view text) {
  std::size_t kept = 0;
  while (kept < std::min(text.size(), longest_quote)) {
    kept += std::max<std::size_t>(utf8_length(text.substr(kept)), 1);
  }
  return fmt::format("\"{}{}\"", printable(text.substr(0, kept)), kept < text.size() ? "..." : "");
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (length == 0 || is_control(character)) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(character.back()));
    } else {
      result += character;
    }
    text.remove_prefix(character.size());
  }
  return result;
}

std::size_t utf8_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = 2 + (lead >= 0xe0 ? 1 : 0) + (lead >= 0xf0 ? 1 : 0);
  if (text.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0U) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xe0 && byte(1) < 0xa0) || (lead == 0xf0 && byte(1) < 0x90);
  const bool surrogate = lead == 0xed && byte(1) >= 0xa0;
  const bool past_unicode = lead == 0xf4 && byte(1) >= 0x90;
  return overlong || surrogate || past_unicode ? 0 : length;
}

}  // namespace denkai::model
