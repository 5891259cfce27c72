#include "client/read/csv_heading.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/read/unicode.h"
#include "core/ascii.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using ascii::trimmed;
using model::in_quotes;
using Kind = CsvHeading::Kind;

constexpr std::size_t longest_heading = 200;
constexpr std::string_view before_unit = " ([{/,_";
constexpr std::string_view around_unit = " ()[]{}";

/// In lower case, with spaces for underscores.
std::string folded(std::string_view text) {
  std::string plain = ascii::lower_case(text);
  std::ranges::replace(plain, '_', ' ');
  return plain;
}

/// Drops a reference electrode, and spells the unit as parse_unit() does.
std::string simplified(std::string text) {
  if (const std::size_t versus = folded(text).find(" vs"); versus != std::string::npos) {
    text.erase(versus,
               std::min(text.find_first_of("()[],", versus), text.find(" /", versus)) - versus);
  }
  constexpr std::string_view dash = "–";
  for (std::size_t at = text.find(dash); at != std::string::npos; at = text.find(dash)) {
    text.replace(at, dash.size(), "-");
  }
  std::ranges::replace(text, '.', ' ');  // as in "mA.cm-2"
  return text;
}

std::optional<std::size_t> quantity_named(std::string_view name, const TableColumns& wanted) {
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (std::ranges::count(wanted[i].names, folded(name)) > 0) return i;
  }
  return std::nullopt;
}

bool is_lookalike(std::string_view name, const TableColumn& column) {
  const std::string words = " " + folded(name) + " ";
  return std::ranges::any_of(column.lookalikes, [&](std::string_view word) {
    return words.find(fmt::format(" {} ", word)) != std::string::npos;
  });
}

/// Whether all of the unit can have been found: the name has no open bracket and no quotient.
bool is_whole(std::string_view name) {
  const auto count = [&](char c) { return std::ranges::count(name, c); };
  return count('/') == 0 && count('(') == count(')') && count('[') == count(']');
}

CsvHeading refused(Kind kind, std::string objection) {
  return {.kind = kind, .objection = std::move(objection)};
}

/// If the name speaks of a logarithm, a magnitude, a negative or a multiple.
std::optional<CsvHeading> as_transformed(std::string_view text) {
  const std::string name = " " + folded(text);
  const auto has_any = [&](Words signs) {
    return std::ranges::any_of(signs, [&](auto sign) { return name.find(sign) != name.npos; });
  };
  const bool nonlinear = has_any({" log", "(log", " ln", " lg", " abs", "|", "sqrt"});
  if (!nonlinear && !has_any({" -", "10", "1e", "×"})) return std::nullopt;
  return refused(nonlinear ? Kind::nonlinear : Kind::other,
                 "it is a logarithm, a magnitude or a multiple, and not the signed value itself");
}

/// Nothing if the unit is not one of a wanted quantity, nor of its twin.
std::optional<CsvHeading> with_unit(std::string_view name, const Unit& unit,
                                    const TableColumns& wanted) {
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const TableColumn& column = wanted[i];
    const bool is_twin = column.twin && unit.dimension == column.twin->dimension;
    if (!is_twin && unit.dimension != column.measure.dimension) continue;
    if (auto transformed = as_transformed(name)) return transformed;
    if (quantity_named(name, wanted).value_or(i) != i) {
      return refused(Kind::other, "its name and its unit disagree");
    }
    if (is_lookalike(name, column)) {
      return refused(Kind::other, "its name is that of another quantity in the same unit");
    }
    if (is_twin) {
      return CsvHeading{
          .kind = Kind::twin, .quantity = i, .objection = "its unit has another dimension"};
    }
    return CsvHeading{Kind::wanted, i, unit.scale,
                      std::ranges::count(column.preferred, folded(name)) > 0};
  }
  return std::nullopt;
}

/// As in "H (A/M)" or "E (MV)", where nobody means megavolts.
std::optional<CsvHeading> in_other_case(std::string_view name, std::string_view symbols,
                                        const TableColumns& wanted) {
  const std::optional<std::size_t> quantity = quantity_named(name, wanted);
  if (!quantity) return std::nullopt;
  for (const std::string_view unit : wanted.at(*quantity).units) {
    if (unit == symbols || folded(unit) != folded(symbols)) continue;
    return CsvHeading{.kind = Kind::wanted,
                      .quantity = quantity,
                      .scale = parse_unit(unit)->scale,
                      .respelled = unit};
  }
  return std::nullopt;
}

}  // namespace

CsvHeading read_csv_heading(std::string_view text, const TableColumns& wanted) {
  if (text.size() > longest_heading) return refused(Kind::unknown, "it is too long for a heading");
  const std::string heading = simplified(std::string(text));
  if (const auto named = quantity_named(trimmed(heading, " "), wanted)) {
    return {Kind::wanted, named};
  }

  std::string_view other_unit;
  for (std::size_t split = 0; split < heading.size(); ++split) {
    if (split > 0 && before_unit.find(heading[split - 1]) == std::string_view::npos) continue;
    const std::string_view name = trimmed(std::string_view(heading).substr(0, split), before_unit);
    const std::string_view symbols = trimmed(std::string_view(heading).substr(split), around_unit);
    if (auto found = in_other_case(name, symbols, wanted)) return std::move(*found);
    const std::optional<Unit> unit = parse_unit(symbols);
    if (!unit || !is_whole(name)) continue;
    if (auto found = with_unit(name, *unit, wanted)) return std::move(*found);
    if (other_unit.empty()) other_unit = symbols;
  }
  if (auto transformed = as_transformed(heading.substr(0, heading.find_first_of("([/")))) {
    return std::move(*transformed);
  }
  if (other_unit.empty()) {
    return refused(Kind::unknown, "it has no unit that is known; case matters");
  }
  return refused(Kind::other,
                 fmt::format("the unit {} has another dimension", in_quotes(other_unit)));
}

bool is_unit_heading(std::string_view text) {
  return text.size() <= longest_heading &&
         parse_unit(trimmed(simplified(std::string(text)), around_unit)).has_value();
}

bool is_name_of(std::string_view name, std::string_view heading) {
  const std::string start = folded(composed(half_width(name)));
  const std::string whole = folded(composed(heading));
  if (!whole.starts_with(start)) return false;
  const std::string_view rest = trimmed(std::string_view(whole).substr(start.size()), " ");
  return rest.empty() || rest.find_first_of("([/,") == 0;
}

}  // namespace denkai::client
