#include "client/write/terminal.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

/// The columns that a byte of UTF-8 adds. Leads 0xe3 to 0xed start the wide East Asian scripts.
std::size_t columns_of(unsigned char byte) {
  if ((byte & 0xc0U) == 0x80) return 0;
  return (byte >= 0xe3 && byte <= 0xed) || byte >= 0xf0 ? 2 : 1;
}

void print_lines(std::string lead, std::string_view message) {
  while (true) {
    const std::size_t end = message.find('\n');
    print_note(lead.append(message.substr(0, end)));
    if (end == std::string_view::npos) return;
    message.remove_prefix(end + 1);
    lead = "  ";
  }
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void print_note(std::string_view line) {
  std::fputs((model::printable(line) + "\n").c_str(), stderr);
}

void print_error(std::string_view where, std::string_view message) {
  print_lines(fmt::format("{}: error: ", where), message);
}

void print_warning(std::string_view message) { print_lines("warning: ", message); }

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (const char byte : text) width += columns_of(byte);
  return width;
}

std::string_view fit_to_width(std::string_view text, std::size_t width) {
  std::size_t used = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    used += columns_of(text[i]);
    if (used > width) return text.substr(0, i);
  }
  return text;
}

std::vector<std::string> align_columns(std::vector<Row> rows, Align align) {
  std::vector<std::size_t> widths;
  for (Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] = model::printable(row[i]);
      // A last cell on the left needs no padding, so it may run on without widening its column.
      const bool runs_on = align == Align::left && i + 1 == row.size();
      if (!runs_on) widths[i] = std::max(widths[i], display_width(row[i]));
    }
  }
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const Row& row : rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - std::min(widths[i], display_width(row[i])), ' ');
      line += i > 0 && align == Align::right ? padding + row[i] : row[i] + padding;
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return lines;
}

std::string table_text(std::vector<Row> rows) {
  std::string text;
  for (const std::string& line : align_columns(std::move(rows))) text += line + "\n";
  return text;
}

}  // namespace denkai::client
