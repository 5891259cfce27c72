#include "client/read/legacy_encoding.h"

#include <array>

#include "core/model/spelling.h"

// Each reading of the bytes is charged for how odd its characters are where they stand. A detector
// that goes by the statistics of prose fails here, where "µ" or one kanji may be all there is.

namespace denkai::client {
namespace {

constexpr int impossible = 100;
constexpr std::size_t characters_to_judge = 10'000;

class Bytes {
 public:
  explicit Bytes(std::string_view text) : text_(text) {}

  /// A space, past either end.
  unsigned operator[](std::size_t at) const {
    return at < text_.size() ? static_cast<unsigned char>(text_[at]) : ' ';
  }
  [[nodiscard]] bool within(std::size_t at, unsigned low, unsigned high) const {
    return (*this)[at] >= low && (*this)[at] <= high;
  }
  [[nodiscard]] bool is_letter(std::size_t at) const {
    return within(at, 'a', 'z') || within(at, 'A', 'Z');
  }
  [[nodiscard]] bool is_among(std::size_t at, std::string_view set) const {
    return set.find(static_cast<char>((*this)[at])) != std::string_view::npos;
  }
  [[nodiscard]] std::size_t utf8_length(std::size_t at) const {
    return model::utf8_length(text_.substr(at));
  }

 private:
  std::string_view text_;
};

struct Character {
  int oddness = 0;
  std::size_t length = 1;
};

Character as_western(const Bytes& bytes, std::size_t at) {
  // Files that several programs have edited hold some UTF-8 too.
  if (const std::size_t length = bytes.utf8_length(at)) {
    const bool alone = bytes[at + length] < 0x80 || bytes.utf8_length(at + length) > 0;
    return {alone ? 1 : 4, length};
  }
  const int crowded = bytes[at + 1] >= 0x80 ? 2 : 0;
  if (bytes.is_among(at, "\x81\x8d\x8f\x90\x9d")) return {impossible};
  if (bytes.is_among(at, "\xa0\xb0\xb1\xb2\xb3\xb5\xb7")) return {1 + crowded};  // ° ± ² ³ µ ·
  if (bytes.is_among(at, "\x80\x85\x91\x92\x93\x94\x95\x96\x97\x99")) {  // € … ’ ” • – ™
    const bool opens_a_word = !bytes.is_letter(at - 1) && bytes.within(at + 1, '@', '~');
    return {(opens_a_word ? 4 : 2) + crowded};
  }
  if (bytes[at] >= 0xc0) return {1 + crowded};
  return {(bytes[at] >= 0xa0 ? 3 : 5) + crowded};
}

int oddness_of_pair(unsigned code) {
  if (code < 0x8440) return 2;                    // punctuation, full-width forms, kana and Greek
  if (code >= 0x8740 && code < 0x989f) return 3;  // units, and the common kanji
  return code < 0xeb00 ? 6 : 20;
}

Character as_japanese(const Bytes& bytes, std::size_t at) {
  const auto is_half_width_kana = [&](std::size_t i) { return bytes.within(i, 0xa1, 0xdf); };
  if (is_half_width_kana(at)) {
    const bool in_a_run = bytes[at - 1] >= 0x80 || is_half_width_kana(at + 1);
    const bool in_a_word = bytes.is_letter(at - 1) || bytes.is_letter(at + 1);
    return {(in_a_run ? 1 : 6) + (in_a_word ? 3 : 0)};
  }
  const bool leads = bytes.within(at, 0x81, 0x9f) || bytes.within(at, 0xe0, 0xfc);
  if (!leads || !bytes.within(at + 1, 0x40, 0xfc)) return {impossible};
  // The letter before may itself be the second byte of a character.
  const bool before = bytes.is_letter(at - 1) && bytes[at - 2] < 0x80;
  const bool after = bytes.is_letter(at + 2);
  const bool in_a_word = bytes.is_letter(at + 1) ? before || after : before && after;
  return {oddness_of_pair(bytes[at] << 8U | bytes[at + 1]) + (in_a_word ? 4 : 0), 2};
}

/// Where the last of the bytes that are judged ends.
std::size_t end_of_sample(std::string_view text) {
  std::size_t end = 0;
  for (std::size_t at = 0, seen = 0; at < text.size() && seen < characters_to_judge; ++at) {
    if (static_cast<unsigned char>(text[at]) < 0x80) continue;
    end = at + 1;
    ++seen;
  }
  return end;
}

}  // namespace

std::string from_windows_1252(unsigned char byte) {
  // It is Latin-1, but for these.
  constexpr std::array<std::string_view, 32> extras{
      "€", "�", "‚", "ƒ", "„", "…", "†", "‡", "ˆ", "‰", "Š", "‹", "Œ", "�", "Ž", "�",
      "�", "‘", "’", "“", "”", "•", "–", "—", "˜", "™", "š", "›", "œ", "�", "ž", "Ÿ"};
  if (byte < 0xa0) return std::string(extras.at(byte - 0x80));
  return {static_cast<char>(0xc0U | byte >> 6U), static_cast<char>(byte & 0xbfU)};
}

bool resembles_shift_jis(std::string_view bytes) {
  const Bytes text(bytes);
  const std::size_t end = end_of_sample(bytes);
  const auto oddness = [&](Character (*read)(const Bytes&, std::size_t)) {
    int sum = 0;
    for (std::size_t at = 0; at < end;) {
      const Character character = text[at] < 0x80 ? Character{} : read(text, at);
      sum += character.oddness;
      at += character.length;
    }
    return sum;
  };
  return oddness(as_japanese) < oddness(as_western);
}

}  // namespace denkai::client
