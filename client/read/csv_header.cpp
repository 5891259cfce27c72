#include "client/read/csv_header.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using model::in_quotes;

/// How far above its numbers a header is looked for.
constexpr std::size_t most_rows_above = 200;

/// A run of rows of numbers, and what heads it.
struct Block {
  std::vector<CsvRow> header;
  /// How many of the wanted quantities the header names.
  int matches = 0;
  /// With no header: a comment that may have been meant as one, as it names one of them.
  std::optional<CsvRow> comment;
  /// Null only in a file with no numbers.
  std::optional<CsvRow> first;
  /// Where its rows start, which a damaged one may.
  std::size_t start = 0;
  /// Rows before it that are mostly numbers.
  std::size_t skipped = 0;
};

bool is_empty(const CsvCell& cell) { return cell.text.empty(); }

/// Instruments put "#" or "bits" among the units.
bool is_units_under(const CsvRow& names, const CsvRow& row) {
  if (names.comment != row.comment || row.cells.size() > names.cells.size()) return false;
  const std::size_t filled = row.cells.size() - std::ranges::count_if(row.cells, is_empty);
  const std::size_t units = std::ranges::count_if(row.cells, is_unit_heading, &CsvCell::text);
  return units == filled || (units >= 3 && 2 * units > filled);
}

/// A row of names over a row of units, as one.
std::vector<CsvCell> joined(const std::vector<CsvRow>& header) {
  std::vector<CsvCell> cells = header.front().cells;
  if (header.size() == 1) return cells;
  for (std::size_t i = 0; const CsvCell& unit : header.back().cells) {
    if (!is_empty(unit)) cells[i].text += " / " + unit.text;
    ++i;
  }
  return cells;
}

/// The header is the row above the numbers that names most, and of equals the last. A comment
/// serves only if it names all, and no other row follows it.
Block examine(const std::deque<CsvRow>& above, const CsvReader& reader,
              const TableRequest& request) {
  Block block;
  const auto matches = [&](const std::vector<CsvRow>& header) {
    return CsvColumns(reader.place(0).source, joined(header), request).matches();
  };
  bool only_comments_follow = true;
  for (std::size_t i = above.size(); i-- > 0 && block.matches < 2;) {
    const CsvRow& row = above[i];
    only_comments_follow = only_comments_follow && row.comment;
    if (row.comment && !only_comments_follow) continue;
    // The names in the row above may show that a row of units is not what it seems.
    std::vector<CsvRow> header{row};
    if (i > 0 && is_units_under(above[i - 1], row) &&
        (above[i - 1].cells.size() == row.cells.size() || matches({above[i - 1], row}) == 2)) {
      header.insert(header.begin(), above[--i]);
    }
    const int count = matches(header);
    if (row.comment ? count == 2 : (block.header.empty() || count > block.matches)) {
      block = {.header = std::move(header), .matches = count, .start = row.end};
    } else if (row.comment && count == 1 && row.cells.size() > 1 && !block.comment) {
      block.comment = row;
    }
  }
  return block;
}

/// The first block whose header names most.
Block find_block(CsvReader& reader, const TableRequest& request) {
  std::optional<Block> best;
  std::deque<CsvRow> above;
  std::size_t prose = 0;
  std::size_t skipped = 0;
  while (std::optional<CsvRow> row = reader.next()) {
    if (!row->is_data()) {
      count_prose(reader, *row, prose);
      if (above.size() == most_rows_above) above.pop_front();
      above.push_back(std::move(*row));
      continue;
    }
    if (!best || !above.empty()) {
      Block block = examine(above, reader, request);
      above.clear();
      block.first = row;
      block.skipped = skipped;
      if (block.header.empty()) block.start = row->start;
      if (block.matches == 2) return block;
      if (!best || block.matches > best->matches) best = std::move(block);
    }
    if (2 * row->numbers() > row->cells.size()) ++skipped;
  }
  return best ? std::move(*best) : examine(above, reader, request);
}

/// A row that names nothing is no header if it is a damaged row of the table, nor if it is a title
/// too short for the columns that the job has numbered.
void drop_false_header(Block& block, const TableColumns& wanted) {
  if (block.matches > 0 || block.header.empty()) return;
  const CsvRow& row = block.header.back();
  const auto is_beyond = [&](const TableColumn& column) {
    return column.index >= row.cells.size();
  };
  if (row.numbers() > 0 && row.cells.size() <= block.first->cells.size()) {
    block.start = row.start;
    block.header.clear();
  } else if (std::ranges::any_of(wanted, is_beyond) &&
             row.cells.size() < block.first->cells.size()) {
    block.header.clear();
  }
}

/// The usual order of the columns must not be assumed against a comment, nor silently despite one.
void heed_comment(Block& block, const TableColumns& wanted, std::vector<std::string>& notes) {
  if (!block.comment || block.comment->cells.size() != block.first->cells.size()) return;
  if (wanted[0].index && wanted[1].index) return;
  for (std::size_t i = 0; const CsvCell& cell : block.comment->cells) {
    const CsvHeading heading = read_csv_heading(cell.text, wanted);
    if (heading.quantity && !heading.holds(i)) block.header = {*block.comment};
    ++i;
  }
  if (!block.header.empty()) return;
  notes.push_back(fmt::format(
      "the comment above the numbers is not understood as a header, so they were taken to be {} "
      "and then {}, in SI units unless the job gives others",
      wanted[0].measure.name, wanted[1].measure.name));
}

/// Before SI is assumed: a title or a comment must not speak of other units.
void refuse_stray_units(const Place& table, const TableRequest& request) {
  constexpr std::string_view gaps = " \t\n,;:=#\"'()[]_";
  const std::string_view text = std::string_view(table.source->text).substr(0, table.offset);
  const TableColumns& wanted = request.columns;
  for (std::size_t at = text.find_first_not_of(gaps); at < text.size();) {
    std::string_view word = text.substr(at, text.find_first_of(gaps, at) - at);
    const std::size_t next = text.find_first_not_of(gaps, at + word.size());
    if (word.ends_with('.')) word.remove_suffix(1);
    std::optional<Unit> unit = parse_unit(word);
    for (const TableColumn& column : wanted) {
      if (!unit || unit->scale == 1) break;
      unit->dimension.metre = column.measure.dimension.metre;  // "mA" may lead on to "cm-2"
      if (unit->dimension != column.measure.dimension) continue;
      throw Mistake(Place{table.source, at},
                    fmt::format("the unit {} stands above the table, but in no column's heading\n"
                                "Put the units in a header like \"{},{}\".\n{}",
                                in_quotes(word), wanted[0].example, wanted[1].example,
                                request.how_to_choose()));
    }
    at = next;
  }
}

CsvLayout layout_without_header(const CsvRow& first, const Place& place,
                                const TableRequest& request) {
  const TableColumns& wanted = request.columns;
  // A spreadsheet's table need not start in its first column.
  const std::size_t margin = std::ranges::find_if_not(first.cells, is_empty) - first.cells.begin();
  CsvLayout layout{.width = wanted[0].index && wanted[1].index ? first.cells.size() : margin + 2};
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const TableColumn& column = wanted.at(i);
    const TableColumn& other = wanted.at(1 - i);
    if (column.chosen != nullptr && column.index.value_or(SIZE_MAX) >= first.cells.size()) {
      throw Mistake(
          column.chosen->place,
          fmt::format("{} has no column {}\nIt has {} columns, and no header.",
                      in_quotes(request.file), in_quotes(column.chosen->text), first.cells.size()));
    }
    // One column among many is as likely to hold the twin.
    if (!column.scale && (other.scale || (column.twin && layout.width > margin + 2))) {
      throw Mistake(place, fmt::format("the unit of \"{}\" is not known, as there is no header\n{}",
                                       column.key, request.how_to_choose()));
    }
    const std::size_t usual = other.index == margin + i ? margin + 1 - i : margin + i;
    layout.columns.at(i) = {column.index.value_or(usual), column.scale};
  }
  return layout;
}

}  // namespace

void count_prose(const CsvReader& reader, const CsvRow& row, std::size_t& bytes) {
  bytes += row.end - row.start;
  if (bytes <= max_csv_prose_bytes) return;
  throw Mistake(reader.place(row.start),
                fmt::format("the rows without two numbers are over the limit of {} MiB",
                            max_csv_prose_bytes >> 20U));
}

CsvLayout read_csv_header(CsvReader& reader, const TableRequest& request,
                          std::vector<std::string>& notes) {
  Block block = find_block(reader, request);
  if (!block.first && block.matches == 0) {
    throw Mistake(reader.place(0),
                  "the file has no row with two numbers\nSeparate them by commas, semicolons or "
                  "tabs, and put their units in the header.");
  }
  drop_false_header(block, request.columns);
  if (block.header.empty()) heed_comment(block, request.columns, notes);
  const Place first = reader.place(block.first ? block.first->start : block.start);
  if (block.skipped > 0) {
    notes.push_back(
        fmt::format("the table at line {} was read, and not the numbers above it", first.line()));
  }

  CsvLayout layout;
  if (block.header.empty()) {
    layout = layout_without_header(*block.first, first, request);
  } else {
    layout.columns = CsvColumns(first.source, joined(block.header), request).choose(notes);
    layout.width = block.header.front().cells.size();
    layout.header = std::move(block.header);
  }
  if (layout.columns[0].index == layout.columns[1].index) {
    throw Mistake(first, fmt::format(R"("{}" and "{}" are both column {})", request.columns[0].key,
                                     request.columns[1].key, layout.columns[0].index + 1));
  }
  if (!layout.columns[0].scale) refuse_stray_units(first, request);
  reader.seek(block.start);
  return layout;
}

}  // namespace denkai::client
