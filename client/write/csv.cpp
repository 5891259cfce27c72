#include "client/write/csv.h"

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <string_view>

namespace denkai::client {
namespace {

/// Quotes as RFC 4180 does, and puts an apostrophe before what a spreadsheet would run.
std::string text_cell(std::string_view text) {
  const bool is_formula = text.find_first_of("=+-@") < text.size() &&
                          text.find_first_of("=+-@") == text.find_first_not_of(" \t\r\n");
  std::string cell = is_formula ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string heading(const std::string& name, const std::string& unit) {
  return text_cell(unit.empty() ? name : fmt::format("{} ({})", name, unit));
}

std::string number_cell(double value) {
  return std::isnan(value) ? "NaN" : fmt::format("{}", value);
}

void write_table(std::ostream& out, const v1::Table& table) {
  const int width = table.columns_size();
  const auto separator = [&](int cell) { return (cell + 1) % width == 0 ? '\n' : ','; };
  for (int i = 0; i < width; ++i) {
    out << heading(table.columns(i), table.units().at(i)) << separator(i);
  }
  for (int i = 0; width > 0 && i < table.values_size(); ++i) {
    out << number_cell(table.values(i)) << separator(i);
  }
}

void write_matrix(std::ostream& out, const v1::OutputValue& output) {
  const v1::Matrix& matrix = output.matrix();
  out << heading(output.name(), output.unit());
  for (const std::string& label : matrix.labels()) out << ',' << text_cell(label);
  int next = 0;
  for (const std::string& label : matrix.labels()) {
    out << '\n' << text_cell(label);
    for (int column = 0; column < matrix.labels_size(); ++column) {
      out << ',' << number_cell(matrix.values().at(next++));
    }
  }
  out << '\n';
}

}  // namespace

void write_csv(std::ostream& out, const v1::OutputValue& output) {
  output.has_table() ? write_table(out, output.table()) : write_matrix(out, output);
}

}  // namespace denkai::client
