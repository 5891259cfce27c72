#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "client/read/table_request.h"

namespace denkai::client {

struct TableValue {
  /// In SI.
  double value = 0;
  /// In the table's source.
  std::size_t offset = 0;
};

using TableRow = std::array<TableValue, 2>;

struct CsvTable {
  std::shared_ptr<const Source> source;
  /// As they come.
  std::vector<TableRow> rows;
  /// Whether neither a header nor the job says which column is which, or in what units.
  bool is_bare = false;
  /// What the user should know of how it was read.
  std::vector<std::string> notes;
};

/// Reads a measured curve; docs/tables.md has the rules. Throws Mistake for whatever could be read
/// in two ways.
[[nodiscard]] CsvTable read_csv_table(std::shared_ptr<const Source> source,
                                      const TableRequest& request);

}  // namespace denkai::client
