#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/read/numbers.h"

namespace denkai::client {

/// A quantity that a table must hold. Its words are in lower case.
struct TableColumn {
  /// A kindred quantity, which would serve if the job said more.
  struct Twin {
    Dimension dimension;
    /// What to do about it.
    std::string advice;
  };

  Measure measure;
  /// The headings that mean it even without a unit.
  std::vector<std::string_view> names;
  /// A heading for messages: "E (V)".
  std::string_view example;
  /// Words that show a column in the same unit to hold something else.
  std::vector<std::string_view> lookalikes;
  /// Its usual units, which after one of its names may be in any letter case.
  std::vector<std::string_view> units;
  /// Instruments' names for it, which settle a choice among several columns.
  std::vector<std::string_view> preferred;
  std::optional<Twin> twin;
  /// Under the job's "columns" and "units".
  std::string_view key;

  /// The job's choice of column, by its heading or by its number.
  const Node* chosen = nullptr;
  /// From 0, if that is a number.
  std::optional<std::size_t> index;
  /// To SI, if the job gives a unit.
  std::optional<double> scale;
};

/// Of different dimensions, and in the order that a file with no header has.
using TableColumns = std::array<TableColumn, 2>;

/// What a job wants from a table file. It refers to the job's document.
struct TableRequest {
  TableColumns columns;
  /// "table" or "bh", and the path as it is written there.
  std::string_view key;
  std::string file;
  /// '.' or ',', if the job says.
  char decimal_mark = 0;

  /// For messages: `bh: {file: "steel.csv", ENTRIES}`.
  [[nodiscard]] std::string with(std::string_view entries) const;
  /// A sentence that shows how to name the columns and their units.
  [[nodiscard]] std::string how_to_choose() const;
};

/// The path in a table's value, which is that path or a map with a "file". Throws Mistake.
[[nodiscard]] const Node& table_path(const Node& table);

/// Reads the keys that all tables have: "file", "columns", "units" and "decimal". Throws Mistake.
[[nodiscard]] TableRequest read_table_request(const Node& table, TableColumns columns);

}  // namespace denkai::client
