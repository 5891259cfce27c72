#include "client/read/table_request.h"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "client/read/csv_rows.h"
#include "client/read/unicode.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

void read_choice(const Node& node, TableColumn& column) {
  constexpr std::string_view wanted = "a column's heading, or its number from 1 up";
  const std::string text = half_width(node.as_text(wanted));
  column.chosen = &node;
  long number = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end) return;
  if (number < 1 || std::cmp_greater(number, max_csv_columns)) node.refuse(wanted);
  column.index = number - 1;
}

void read_unit(const Node& node, TableColumn& column) {
  const std::string wanted = fmt::format("a unit such as {}", column.measure.usual_units);
  const std::optional<Unit> unit = parse_unit(node.as_text(wanted));
  if (unit && column.twin && unit->dimension == column.twin->dimension) {
    node.refuse(wanted, column.twin->advice);
  }
  if (!unit || unit->dimension != column.measure.dimension) node.refuse(wanted);
  column.scale = unit->scale;
}

void read_each(const Node* map, void (*read)(const Node&, TableColumn&), TableColumns& columns) {
  if (map == nullptr) return;
  const std::string subject = "a table's " + map->key;
  const Record record(*map, subject, {columns[0].key, columns[1].key});
  for (TableColumn& column : columns) {
    if (const Node* entry = record.find(column.key)) read(*entry, column);
  }
}

/// The "V" of "E (V)".
std::string_view unit_in(std::string_view heading) {
  heading.remove_prefix(heading.find('(') + 1);
  return heading.substr(0, heading.find(')'));
}

}  // namespace

std::string TableRequest::with(std::string_view entries) const {
  return fmt::format("{}: {{file: {}, {}}}", key, model::in_quotes(file), entries);
}

std::string TableRequest::how_to_choose() const {
  return "The job can name the columns, by heading or number, and their units, as in " +
         with(fmt::format("columns: {{{0}: 1, {1}: 2}}, units: {{{0}: {2}, {1}: {3}}}",
                          columns[0].key, columns[1].key, unit_in(columns[0].example),
                          unit_in(columns[1].example)));
}

const Node& table_path(const Node& table) {
  if (!table.is_map()) return table;
  if (const Node* file = table.find("file")) return *file;
  throw Mistake(table.anchor(), fmt::format(R"("{}" needs "file")", table.key));
}

TableRequest read_table_request(const Node& table, TableColumns columns) {
  TableRequest request{std::move(columns), table.key, table_path(table).as_text("a file's path")};
  read_each(table.find("columns"), read_choice, request.columns);
  read_each(table.find("units"), read_unit, request.columns);
  if (const Node* decimal = table.find("decimal")) {
    request.decimal_mark = decimal->as_choice({"point", "comma"}) == 0 ? '.' : ',';
  }
  return request;
}

}  // namespace denkai::client
