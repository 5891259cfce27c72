#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "client/read/csv_columns.h"
#include "client/read/csv_rows.h"
#include "client/read/table_request.h"

namespace denkai::client {

/// In the rows of a file that are neither data nor comments within the data.
inline constexpr std::size_t max_csv_prose_bytes = std::size_t{4} << 20U;

/// How a file's table is laid out.
struct CsvLayout {
  std::array<CsvColumn, 2> columns;
  /// The header's row, or its rows of names and of units, or none.
  std::vector<CsvRow> header;
  /// No row may have numbers in more cells.
  std::size_t width = 2;
};

/// Finds the table, and reads the names and units of its header, if it has one. Leaves the reader
/// at the table's first row. Throws Mistake.
[[nodiscard]] CsvLayout read_csv_header(CsvReader& reader, const TableRequest& request,
                                        std::vector<std::string>& notes);

/// Adds a row's size to `bytes`, and throws Mistake once that is past max_csv_prose_bytes.
void count_prose(const CsvReader& reader, const CsvRow& row, std::size_t& bytes);

}  // namespace denkai::client
