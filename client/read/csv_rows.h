#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/read/place.h"

namespace denkai::client {

/// Of a file, with its header and comments.
inline constexpr std::size_t max_csv_rows = 2'000'000;
inline constexpr std::size_t max_csv_columns = 500;
inline constexpr std::size_t max_csv_line_bytes = std::size_t{1} << 20U;

struct CsvCell {
  /// Without its quotes and the spaces around it.
  std::string text;
  std::size_t offset = 0;
};

struct CsvRow {
  /// The last one is not empty.
  std::vector<CsvCell> cells;
  /// It started with "#", which is not part of the first cell.
  bool comment = false;
  /// Offsets in the text.
  std::size_t start = 0;
  std::size_t end = 0;

  /// How many cells hold a number.
  [[nodiscard]] std::size_t numbers() const;
  /// Whether it has two numbers or more, and is no comment.
  [[nodiscard]] bool is_data() const;
};

/// Reads a file row by row.
class CsvReader {
 public:
  /// Splits at tabs, semicolons, bars, commas or spaces: whichever gives the longest run of rows
  /// of numbers. Throws Mistake past the limits on lines.
  explicit CsvReader(std::shared_ptr<const Source> source);

  /// The next row that is not blank. Throws Mistake past the limit on columns.
  [[nodiscard]] std::optional<CsvRow> next();
  void seek(std::size_t offset) { at_ = offset; }

  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] Place place(std::size_t offset) const { return {source_, offset}; }

 private:
  std::shared_ptr<const Source> source_;
  char separator_ = ',';
  std::size_t at_ = 0;
};

}  // namespace denkai::client
