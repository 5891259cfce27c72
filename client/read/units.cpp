#include "client/read/units.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "client/read/unicode.h"
#include "core/ascii.h"
#include "core/constants.h"

namespace denkai::client {
namespace {

using ascii::take;

struct Symbol {
  std::string_view text;
  Unit unit;
};

constexpr Dimension resistance{.volt = 1, .ampere = -1};
constexpr Unit tesla{1, {.metre = -2, .second = 1, .volt = 1}};
constexpr Unit gauss{1e-4, tesla.dimension};
constexpr Unit oersted{1e3 / (4 * pi), {.metre = -1, .ampere = 1}};

constexpr auto prefixable = std::to_array<Symbol>({
    {"m", {1, {.metre = 1}}},
    {"s", {1, {.second = 1}}},
    {"Hz", {1, {.second = -1}}},
    {"V", {1, {.volt = 1}}},
    {"A", {1, {.ampere = 1}}},
    {"C", {1, {.second = 1, .ampere = 1}}},
    {"F", {1, {.second = 1, .volt = -1, .ampere = 1}}},
    {"S", {1, {.volt = -1, .ampere = 1}}},
    {"ohm", {1, resistance}},
    {"Ohm", {1, resistance}},
    {"\u03a9", {1, resistance}},  // the Greek letter
    {"\u2126", {1, resistance}},  // the ohm sign
    {"W", {1, {.volt = 1, .ampere = 1}}},
    {"J", {1, {.second = 1, .volt = 1, .ampere = 1}}},
    {"N", {1, {.metre = -1, .second = 1, .volt = 1, .ampere = 1}}},
    {"Wb", {1, {.second = 1, .volt = 1}}},
    {"T", tesla},
    {"G", gauss},
    {"Oe", oersted},
    {"At", {1, {.ampere = 1}}},  // ampere-turns
    {"AT", {1, {.ampere = 1}}},
    {"gauss", gauss},
    {"Gauss", gauss},
    {"H", {1, {.second = 1, .volt = 1, .ampere = -1}}},
    {"rad", {1, {.radian = 1}}},
    {"g", {1e-3, {.metre = -2, .second = 3, .volt = 1, .ampere = 1}}},
    {"mol", {1, {.mole = 1}}},
});

constexpr auto unprefixed = std::to_array<Symbol>({
    {"in", {0.0254, {.metre = 1}}},
    {"ft", {0.3048, {.metre = 1}}},
    {"mil", {25.4e-6, {.metre = 1}}},
    {"min", {60, {.second = 1}}},
    {"h", {3600, {.second = 1}}},
    {"deg", {pi / 180, {.radian = 1}}},
    {"°", {pi / 180, {.radian = 1}}},
    {"%", {0.01, {}}},
    {"dec", {1, {}}},  // as in a Tafel slope
    {"decade", {1, {}}},
    {"tesla", tesla},
    {"Tesla", tesla},
    {"Volt", {1, {.volt = 1}}},
    {"Volts", {1, {.volt = 1}}},
    {"Amp", {1, {.ampere = 1}}},
    {"Amps", {1, {.ampere = 1}}},
    {"oersted", oersted},
    {"Oersted", oersted},
});

struct Prefix {
  std::string_view text;
  double scale;
};

constexpr auto prefixes = std::to_array<Prefix>({
    {"", 1},
    {"a", 1e-18},
    {"f", 1e-15},
    {"p", 1e-12},
    {"n", 1e-9},
    {"u", 1e-6},
    {"\u00b5", 1e-6},  // the micro sign
    {"\u03bc", 1e-6},  // the Greek letter
    {"m", 1e-3},
    {"c", 1e-2},
    {"d", 1e-1},
    {"k", 1e3},
    {"M", 1e6},
    {"G", 1e9},
    {"T", 1e12},
});

bool take_times(std::string_view& text) {
  return take(text, "*") || take(text, "·") || take(text, "⋅") || take(text, "・");
}

bool skip_spaces(std::string_view& text) {
  bool any = false;
  while (take(text, " ") || take(text, "\t")) any = true;
  return any;
}

/// Takes the longest symbol that starts the text, so that "min" is not "m" and "mm" is not "m".
std::optional<Unit> take_symbol(std::string_view& text) {
  std::optional<Unit> best;
  std::size_t longest = 0;
  const auto consider = [&](const Prefix& prefix, const Symbol& symbol) {
    const std::size_t length = prefix.text.size() + symbol.text.size();
    if (length <= longest || !text.substr(prefix.text.size()).starts_with(symbol.text)) return;
    longest = length;
    best = {prefix.scale * symbol.unit.scale, symbol.unit.dimension};
  };
  for (const Symbol& symbol : unprefixed) consider(prefixes.front(), symbol);
  for (const Prefix& prefix : prefixes) {
    if (!text.starts_with(prefix.text)) continue;
    for (const Symbol& symbol : prefixable) consider(prefix, symbol);
  }
  text.remove_prefix(longest);
  return best;
}

/// Takes "2", "^-1" or "³". Gives 1 where there is none, and 0 for a malformed one.
int take_exponent(std::string_view& text) {
  const bool marked = take(text, "^");
  const int sign = take(text, "-") || take(text, "⁻") ? -1 : 1;
  constexpr std::array<std::array<std::string_view, 2>, 4> digits{
      {{"1", "¹"}, {"2", "²"}, {"3", "³"}, {"4", "⁴"}}};
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (take(text, digits[i][0]) || take(text, digits[i][1])) return sign * static_cast<int>(i + 1);
  }
  return marked || sign < 0 ? 0 : 1;
}

void multiply(Unit& product, const Unit& factor, int exponent) {
  product.scale *= std::pow(factor.scale, exponent);
  for (int Dimension::*base : {&Dimension::metre, &Dimension::second, &Dimension::volt,
                               &Dimension::ampere, &Dimension::radian, &Dimension::mole}) {
    product.dimension.*base += exponent * factor.dimension.*base;
  }
}

}  // namespace

std::optional<Unit> parse_unit(std::string_view text) {
  if (is_full_width(text)) return parse_unit(half_width(text));
  Unit product;
  for (int direction = 1;;) {
    const std::optional<Unit> factor = take_symbol(text);
    const int exponent = take_exponent(text);
    if (!factor || exponent == 0) return std::nullopt;
    multiply(product, *factor, direction * exponent);
    const bool spaced = skip_spaces(text);
    if (text.empty()) return product;
    direction = take(text, "/") ? -1 : 1;
    if (direction > 0 && !take_times(text) && !spaced) return std::nullopt;
    skip_spaces(text);
  }
}

}  // namespace denkai::client
