#include "client/read/csv_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "client/read/csv_header.h"
#include "client/read/csv_numbers.h"
#include "client/read/unicode.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using model::in_quotes;

/// Learns a file's decimal mark from its numbers, to settle those such as "1,250".
class DecimalMarks {
 public:
  DecimalMarks(const CsvReader& reader, const TableRequest& request)
      : reader_(reader), request_(request), mark_(request.decimal_mark) {}

  void see(const CsvCell& cell, const CsvNumber& number, std::size_t row, std::size_t column) {
    if (number.may_be_grouped) {
      Doubts& doubts = doubts_with(number.mark);
      if (doubts.values.empty()) doubts.first = cell;
      doubts.values.emplace_back(row, column);
    } else if (mark_ == 0 && number.mark != 0) {
      mark_ = number.mark;
      witness_ = cell.text;
    } else if (number.mark != 0 && number.mark != mark_) {
      refuse_mixture(cell);
    }
  }

  void settle(CsvTable& table) {
    if (mark_ == 0) return check_undecided();
    const Doubts& grouped = doubts_with(mark_ == '.' ? ',' : '.');
    for (const auto& [row, column] : grouped.values) {
      double& value = table.rows[row].at(column).value;
      value = std::round(1000 * value);
    }
    if (grouped.values.empty() || request_.decimal_mark != 0) return;
    table.notes.push_back(
        fmt::format("the mark in {} was taken to set off thousands, since {} has the other one",
                    in_quotes(grouped.first.text), in_quotes(witness_)));
  }

 private:
  struct Doubts {
    CsvCell first;
    /// Rows and columns.
    std::vector<std::pair<std::size_t, std::size_t>> values;
  };

  Doubts& doubts_with(char mark) { return mark == '.' ? points_ : commas_; }

  [[noreturn]] void refuse_mixture(const CsvCell& cell) const {
    throw Mistake(reader_.place(cell.offset),
                  fmt::format("{} and {} have different decimal marks\nWrite all decimals with a "
                              "point, and set off no thousands.",
                              in_quotes(cell.text),
                              witness_.empty() ? R"(the job's "decimal")" : in_quotes(witness_)));
  }

  /// Points mark decimals, unless semicolons hint at a locale where they do not.
  void check_undecided() const {
    if (commas_.values.empty() && (points_.values.empty() || reader_.separator() != ';')) return;
    const CsvCell& cell = commas_.values.empty() ? points_.first : commas_.first;
    throw Mistake(reader_.place(cell.offset),
                  fmt::format("the mark in {} may set off decimals or thousands\nName the decimal "
                              "mark, \"point\" or \"comma\", in the job, as in {}",
                              in_quotes(cell.text), request_.with("decimal: comma")));
  }

  const CsvReader& reader_;
  const TableRequest& request_;
  char mark_;
  /// The number that showed the mark.
  std::string witness_;
  Doubts points_;
  Doubts commas_;
};

class TableReader {
 public:
  TableReader(const std::shared_ptr<const Source>& source, const TableRequest& request)
      : request_(request),
        table_{source},
        reader_(source),
        layout_(read_csv_header(reader_, request, table_.notes)),
        marks_(reader_, request) {}

  CsvTable run() && {
    while (const std::optional<CsvRow> row = reader_.next()) {
      if (has_values(*row)) {
        add(*row);
      } else {
        skip(*row);
      }
    }
    if (table_.rows.empty()) throw Mistake(reader_.place(0), "the table has no rows");
    marks_.settle(table_);
    convert();
    if (remarks_ > 0) {
      table_.notes.push_back(
          fmt::format("rows with no number in either column were skipped: {}, from line {} on",
                      remarks_, reader_.place(first_remark_).line()));
    }
    table_.is_bare = layout_.header.empty() && !layout_.columns[0].scale &&
                     !request_.columns[0].index && !request_.columns[1].index;
    return std::move(table_);
  }

 private:
  /// Empty where the row is too short.
  [[nodiscard]] std::string_view text_of(const CsvRow& row, std::size_t quantity) const {
    const std::size_t column = layout_.columns.at(quantity).index;
    return column < row.cells.size() ? std::string_view(row.cells[column].text) : "";
  }

  [[nodiscard]] bool has_values(const CsvRow& row) const {
    return !row.comment && (starts_as_number(text_of(row, 0)) || starts_as_number(text_of(row, 1)));
  }

  /// A remark, or the header again, as instruments put between sweeps. Another header may bring
  /// other units.
  void skip(const CsvRow& row) {
    const auto is_repeated = [&](const CsvRow& header) {
      return text_of(header, 0) == text_of(row, 0) && text_of(header, 1) == text_of(row, 1);
    };
    if (std::ranges::any_of(layout_.header, is_repeated)) return;
    count_prose(reader_, row, prose_);
    const auto is_heading = [&](std::size_t i) {
      return read_csv_heading(text_of(row, i), request_.columns).quantity.has_value();
    };
    if (is_heading(0) && is_heading(1)) other_header_ = row.start;
    if (!row.comment && remarks_++ == 0) first_remark_ = row.start;
  }

  void check_width(const CsvRow& row) const {
    if (row.cells.size() <= layout_.width) return;
    // Remarks beside the table do no harm, where no number can have been split.
    const auto beyond = std::span(row.cells).subspan(layout_.width);
    if (reader_.separator() != ',' && reader_.separator() != ' ' &&
        std::ranges::none_of(beyond, starts_as_number, &CsvCell::text)) {
      return;
    }
    throw Mistake(reader_.place(beyond.front().offset),
                  fmt::format("expected {} columns, but found {}\nGive each column a heading with "
                              "its unit, and write decimals with a point.{}",
                              layout_.width, row.cells.size(),
                              layout_.header.empty() ? "\n" + request_.how_to_choose() : ""));
  }

  void add(const CsvRow& row) {
    if (other_header_ && !table_.rows.empty()) {
      throw Mistake(reader_.place(*other_header_),
                    "a second table starts here, under another header\nKeep one table in a file.");
    }
    other_header_.reset();
    check_width(row);
    TableRow values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::string_view name = request_.columns.at(i).measure.name;
      const CsvCell& cell = row.cells[std::min(layout_.columns.at(i).index, row.cells.size() - 1)];
      if (text_of(row, i).empty()) {
        throw Mistake(reader_.place(cell.offset), fmt::format("this row lacks {}", name));
      }
      const std::optional<CsvNumber> number = csv_number(cell.text);
      if (!number) {
        throw Mistake(reader_.place(cell.offset),
                      fmt::format("expected a plain number for {}, but found {}", name,
                                  in_quotes(cell.text)));
      }
      marks_.see(cell, *number, table_.rows.size(), i);
      values.at(i) = {number->value, cell.offset};
    }
    table_.rows.push_back(values);
  }

  void convert() {
    for (TableRow& row : table_.rows) {
      for (std::size_t i = 0; auto& [value, offset] : row) {
        value *= layout_.columns.at(i++).scale.value_or(1);
        if (!(std::abs(value) < 1e120)) throw Mistake(reader_.place(offset), "this is too large");
      }
    }
  }

  const TableRequest& request_;
  CsvTable table_;
  CsvReader reader_;
  CsvLayout layout_;
  DecimalMarks marks_;
  std::size_t prose_ = 0;
  std::size_t remarks_ = 0;
  std::size_t first_remark_ = 0;
  std::optional<std::size_t> other_header_;
};

}  // namespace

CsvTable read_csv_table(std::shared_ptr<const Source> source, const TableRequest& request) {
  if (is_full_width(source->text)) {
    source = std::make_shared<Source>(
        Source{.name = source->name, .text = half_width(source->text), .guess = source->guess});
  }
  return TableReader(source, request).run();
}

}  // namespace denkai::client
