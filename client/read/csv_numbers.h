#pragma once

#include <optional>
#include <string_view>

namespace denkai::client {

/// A number as some locale writes it.
struct CsvNumber {
  double value = 0;
  /// The decimal mark that it has, or that its groups of thousands imply; else 0.
  char mark = 0;
  /// Whether that mark could also set off thousands, as in "1,250".
  bool may_be_grouped = false;
};

/// Reads "-1.5e3", "0,5", "1,250.5", "1.250,5", "1 250" or "1'250". Nothing past 1e100.
[[nodiscard]] std::optional<CsvNumber> csv_number(std::string_view text);

/// Whether a cell was meant as a number, though it may be none: "2x", or "#DIV/0!".
[[nodiscard]] bool starts_as_number(std::string_view text);

/// Whether the text starts with what a spreadsheet shows for a formula that failed.
[[nodiscard]] bool starts_with_formula_error(std::string_view text);

}  // namespace denkai::client
