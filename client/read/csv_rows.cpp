#include "client/read/csv_rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "client/read/csv_numbers.h"

namespace denkai::client {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_number(const CsvCell& cell) { return csv_number(cell.text).has_value(); }

/// Reads rows for one choice of separator. A wrong choice gives useless cells, but no error.
class Scanner {
 public:
  Scanner(std::string_view text, char separator, std::size_t at = 0)
      : text_(text), separator_(separator), at_(at) {}

  /// The next row that is not blank. Keeps at most one cell too many.
  std::optional<CsvRow> next() {
    while (at_ < text_.size()) {
      CsvRow row{.start = at_};
      skip_spaces();
      row.comment = text_.substr(at_).starts_with('#') &&  //
                    !starts_with_formula_error(text_.substr(at_));
      while (row.comment && take('#')) continue;
      read_cells(row);
      take('\n');
      row.end = at_;
      // Spreadsheets may name the separator in a first line.
      const bool names_separator = row.start == 0 && text_.starts_with("sep=");
      if (!row.cells.empty() && !names_separator) return row;
    }
    return std::nullopt;
  }

 private:
  bool take(char wanted) {
    if (at_ == text_.size() || text_[at_] != wanted) return false;
    ++at_;
    return true;
  }

  void skip_spaces() {
    while (take(' ') || (separator_ != '\t' && take('\t'))) continue;
  }

  void read_cells(CsvRow& row) {
    row.cells.reserve(8);
    do {
      CsvCell found = cell();
      const bool too_many = row.cells.size() == max_csv_columns && !found.text.empty();
      if (row.cells.size() < max_csv_columns || too_many) row.cells.push_back(std::move(found));
    } while (take(separator_) || (separator_ == ' ' && take('\t')));
    while (!row.cells.empty() && row.cells.back().text.empty()) row.cells.pop_back();
  }

  /// What stands in quotes here, if they close. A heading may have several lines, but a stray
  /// quote must not swallow rows of numbers.
  std::string quoted() {
    const std::size_t start = at_;
    std::string text;
    if (!take('"')) return text;
    while (at_ < text_.size()) {
      const char c = text_[at_++];
      if (c == '"' && !take('"')) return text;
      if (c == '\n' && starts_as_number(text_.substr(at_))) break;
      text += c == '\n' ? ' ' : c;
    }
    at_ = start;
    return {};
  }

  /// The space in "E (V)" or "(mA cm-2)" ends no cell.
  void skip_words() {
    for (bool bracketed = false; at_ < text_.size() && text_[at_] != '\n'; ++at_) {
      const char c = text_[at_];
      const bool joins =
          c == ' ' && (bracketed || text_.substr(at_ + 1, 1).find_first_of("([") == 0);
      if (is_blank(c) && !joins) return;
      bracketed = c == '(' || c == '[' || (bracketed && c != ')' && c != ']');
    }
  }

  CsvCell cell() {
    skip_spaces();
    CsvCell found{.offset = at_};
    found.text = quoted();
    const std::size_t start = at_;
    if (separator_ == ' ') {
      skip_words();
    } else {
      while (at_ < text_.size() && text_[at_] != '\n' && text_[at_] != separator_) ++at_;
    }
    std::string& text = found.text;
    text += text_.substr(start, at_ - start);
    while (!text.empty() && is_blank(text.back())) text.pop_back();
    text.erase(text.begin(), std::ranges::find_if_not(text, is_blank));
    return found;
  }

  std::string_view text_;
  char separator_;
  std::size_t at_;
};

struct Trial {
  char separator;
  bool only_numbers = false;
};

int longest_run(std::string_view text, const Trial& trial) {
  constexpr int rows_to_try = 5000;
  constexpr int enough = 200;
  Scanner scanner(text, trial.separator);
  int longest = 0;
  for (int tried = 0, run = 0; tried < rows_to_try && longest < enough; ++tried) {
    const std::optional<CsvRow> row = scanner.next();
    if (!row) break;
    if (row->comment) continue;
    const bool counts =
        row->is_data() && (!trial.only_numbers || row->numbers() == row->cells.size());
    run = counts ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return longest;
}

char find_separator(std::string_view text) {
  // Commas and spaces are also found within numbers, so they come last and must do clearly better.
  constexpr auto trials = std::to_array<Trial>({{'\t'}, {';'}, {'|'}, {' ', true}, {','}, {' '}});
  char best = ',';
  int most = 0;
  for (const Trial& trial : trials) {
    const int run = longest_run(text, trial);
    if (4 * run <= 5 * most) continue;
    best = trial.separator;
    most = run;
  }
  return best;
}

}  // namespace

std::size_t CsvRow::numbers() const { return std::ranges::count_if(cells, is_number); }

bool CsvRow::is_data() const {
  const auto first = std::ranges::find_if(cells, is_number);
  return !comment && first != cells.end() && std::any_of(first + 1, cells.end(), is_number);
}

CsvReader::CsvReader(std::shared_ptr<const Source> source) : source_(std::move(source)) {
  const std::string_view text = source_->text;
  for (std::size_t at = 0, rows = 0; at < text.size(); ++rows) {
    if (rows == max_csv_rows) {
      throw Mistake(place(at), fmt::format("the file is over the limit of {} rows", max_csv_rows));
    }
    const std::size_t end = std::min(text.find('\n', at), text.size());
    if (end - at > max_csv_line_bytes) {
      throw Mistake(place(at),
                    fmt::format("the line is over the limit of {} MiB", max_csv_line_bytes >> 20U));
    }
    at = end + 1;
  }
  separator_ = find_separator(text.substr(0, 8 * max_csv_line_bytes));
}

std::optional<CsvRow> CsvReader::next() {
  std::optional<CsvRow> row = Scanner(source_->text, separator_, at_).next();
  at_ = row ? row->end : source_->text.size();
  if (row && !row->comment && row->cells.size() > max_csv_columns) {
    throw Mistake(place(row->cells.back().offset),
                  fmt::format("the row is over the limit of {} columns", max_csv_columns));
  }
  return row;
}

}  // namespace denkai::client
