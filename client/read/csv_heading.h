#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "client/read/table_request.h"

namespace denkai::client {

/// What one cell of a header says about its column.
struct CsvHeading {
  enum class Kind {
    wanted,
    /// It says nothing that is understood.
    unknown,
    twin,
    /// A logarithm or a magnitude, which no unit can mend.
    nonlinear,
    other,
  };

  Kind kind = Kind::unknown;
  /// Which of the wanted quantities it holds, or is the twin of.
  std::optional<std::size_t> quantity;
  /// To SI, if it gives a unit.
  std::optional<double> scale;
  /// Whether its name is a preferred one.
  bool preferred = false;
  /// Its unit as that was read, if the letter case had to be changed.
  std::string_view respelled;
  /// If it is not wanted: why not.
  std::string objection;

  [[nodiscard]] bool holds(std::size_t i) const { return kind == Kind::wanted && quantity == i; }
};

/// Reads "E (V)", "E [mV]", "i / mA cm-2", "E_mV", "E (V vs. SCE)", "mV" or "E".
[[nodiscard]] CsvHeading read_csv_heading(std::string_view text, const TableColumns& wanted);

/// Whether the cell is a unit alone: "mV", "(mA/cm2)" or "V vs. Ref.".
[[nodiscard]] bool is_unit_heading(std::string_view text);

/// Whether a name, in any letter case, is the heading or all of it before its unit.
[[nodiscard]] bool is_name_of(std::string_view name, std::string_view heading);

}  // namespace denkai::client
