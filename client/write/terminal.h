#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace denkai::client {

/// Writes to standard output. Throws std::system_error.
void print(std::string_view text);

/// Writes a line to standard error, with control characters escaped.
void print_note(std::string_view line);

/// Writes "WHERE: error: MESSAGE" to standard error, and its further lines indented.
void print_error(std::string_view where, std::string_view message);

void print_warning(std::string_view message);

/// The columns that UTF-8 text takes on a terminal.
[[nodiscard]] std::size_t display_width(std::string_view text);

/// The longest start of the text that takes no more than `width` columns.
[[nodiscard]] std::string_view fit_to_width(std::string_view text, std::size_t width);

using Row = std::vector<std::string>;
enum class Align { left, right };

/// Lines up the cells, with control characters escaped. `align` is for all but the first column.
/// Returns one line for each row, without its end.
[[nodiscard]] std::vector<std::string> align_columns(std::vector<Row> rows,
                                                     Align align = Align::left);

/// The rows, lined up, as whole lines.
[[nodiscard]] std::string table_text(std::vector<Row> rows);

}  // namespace denkai::client
