#include "client/read/csv_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using model::in_quotes;
using Kind = CsvHeading::Kind;

constexpr std::size_t most_listed = 12;

}  // namespace

CsvColumns::CsvColumns(std::shared_ptr<const Source> source, std::vector<CsvCell> cells,
                       const TableRequest& request)
    : source_(std::move(source)), cells_(std::move(cells)), request_(request) {
  for (const CsvCell& cell : cells_) {
    headings_.push_back(read_csv_heading(cell.text, request.columns));
  }
}

int CsvColumns::matches() const {
  int count = 0;
  for (std::size_t i = 0; const TableColumn& wanted : request_.columns) {
    const bool by_name = wanted.chosen != nullptr && !wanted.index && !chosen(i).empty();
    const auto is_kin = [&](const CsvHeading& heading) { return heading.quantity == i; };
    if (by_name || std::ranges::any_of(headings_, is_kin)) ++count;
    ++i;
  }
  return count;
}

std::array<CsvColumn, 2> CsvColumns::choose(std::vector<std::string>& notes) const {
  std::array<CsvColumn, 2> found;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::size_t column =
        request_.columns.at(i).chosen != nullptr ? follow_choice(i) : find(i, notes);
    found.at(i) = {column, scale(i, column, notes)};
  }
  const bool has_units =
      found[0].scale || found[1].scale ||
      std::ranges::any_of(headings_, [](const CsvHeading& h) { return h.scale.has_value(); });
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::size_t column = found.at(i).index;
    if (!has_units || found.at(i).scale) continue;
    refuse(column,
           fmt::format("{} has no unit, though another column has\n{}", quoted(column), hint(i)));
  }
  return found;
}

CsvColumns::Indices CsvColumns::chosen(std::size_t quantity) const {
  const TableColumn& wanted = request_.columns.at(quantity);
  if (wanted.chosen == nullptr) return {};
  if (wanted.index) return *wanted.index < cells_.size() ? Indices{*wanted.index} : Indices{};
  Indices exact;
  Indices loose;
  for (std::size_t column = 0; column < cells_.size(); ++column) {
    if (cells_[column].text == wanted.chosen->text) exact.push_back(column);
    if (is_name_of(wanted.chosen->text, cells_[column].text)) loose.push_back(column);
  }
  return exact.empty() ? loose : exact;
}

std::size_t CsvColumns::follow_choice(std::size_t quantity) const {
  const Indices columns = chosen(quantity);
  if (columns.size() == 1) return columns.front();
  const Node& choice = *request_.columns.at(quantity).chosen;
  if (!columns.empty()) {
    throw Mistake(choice.place,
                  fmt::format("{} names both column {} and column {} of {}\nGive the number.",
                              in_quotes(choice.text), columns[0] + 1, columns[1] + 1,
                              in_quotes(request_.file)));
  }
  std::vector<std::string> listed;
  for (std::size_t column = 0; column < std::min(cells_.size(), 4 * most_listed); ++column) {
    listed.push_back(fmt::format("{} {}", column + 1, quoted(column)));
  }
  throw Mistake(choice.place,
                fmt::format("{} has no column {}\nIts columns are: {}.", in_quotes(request_.file),
                            in_quotes(choice.text), fmt::join(listed, ", ")));
}

std::size_t CsvColumns::find(std::size_t quantity, std::vector<std::string>& notes) const {
  Indices columns;
  Indices preferred;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (!headings_[column].holds(quantity)) continue;
    columns.push_back(column);
    if (headings_[column].preferred) preferred.push_back(column);
  }
  if (columns.empty()) refuse_missing(quantity);
  if (columns.size() == 1) return columns.front();

  const TableColumn& wanted = request_.columns.at(quantity);
  if (preferred.size() == 1) {
    notes.push_back(
        fmt::format(R"(of {} columns that hold {}, {} was taken. "columns" can say which)",
                    columns.size(), wanted.measure.name, quoted(preferred.front())));
    return preferred.front();
  }
  refuse(
      columns[1],
      fmt::format("both {} and {} hold {}\nChoose one in the job, as in {}", quoted(columns[0]),
                  quoted(columns[1]), wanted.measure.name,
                  request_.with(fmt::format("columns: {{{}: {}}}", wanted.key, columns[0] + 1))));
}

std::optional<double> CsvColumns::scale(std::size_t quantity, std::size_t column,
                                        std::vector<std::string>& notes) const {
  const TableColumn& wanted = request_.columns.at(quantity);
  const CsvHeading& heading = headings_[column];
  const bool fits = heading.holds(quantity);
  if (!fits && (!wanted.scale || heading.kind == Kind::nonlinear)) {
    const bool is_twin = heading.kind == Kind::twin && heading.quantity == quantity;
    refuse(column, fmt::format("column {}, {}, is not known to hold {}: {}\n{}", column + 1,
                               quoted(column), wanted.measure.name,
                               heading.objection.empty() ? "it names the other quantity"
                                                         : heading.objection,
                               is_twin ? wanted.twin->advice : hint(quantity)));
  }
  if (!wanted.scale && !heading.respelled.empty()) {
    notes.push_back(
        fmt::format("the unit in {} was taken as {}", quoted(column), heading.respelled));
  }
  if (!wanted.scale) return heading.scale;
  const bool agrees =
      fits && std::abs(heading.scale.value_or(*wanted.scale) / *wanted.scale - 1) < 1e-9;
  if (!agrees && heading.kind != Kind::unknown) {
    notes.push_back(fmt::format(
        R"(the heading {} disagrees with the job, whose "units" for "{}" were followed)",
        quoted(column), wanted.key));
  }
  return wanted.scale;
}

std::string CsvColumns::quoted(std::size_t column) const { return in_quotes(cells_[column].text); }

std::string CsvColumns::hint(std::size_t quantity) const {
  const TableColumns& wanted = request_.columns;
  return fmt::format("Give {} in a unit such as {}, under a header like \"{},{}\".\n{}",
                     wanted.at(quantity).measure.name, wanted.at(quantity).measure.usual_units,
                     wanted[0].example, wanted[1].example, request_.how_to_choose());
}

void CsvColumns::refuse(std::size_t column, const std::string& message) const {
  throw Mistake(Place{source_, cells_[column].offset}, message);
}

void CsvColumns::refuse_missing(std::size_t quantity) const {
  const TableColumn& wanted = request_.columns.at(quantity);
  std::string message = fmt::format("no column holds {}\n", wanted.measure.name);
  Indices others;
  for (std::size_t column = 0; column < cells_.size(); ++column) {
    const CsvHeading& heading = headings_[column];
    if (heading.kind == Kind::twin && heading.quantity == quantity) {
      refuse(column, fmt::format("{}Not {}: {}.\n{}", message, quoted(column), heading.objection,
                                 wanted.twin->advice));
    }
    if (!heading.quantity && !cells_[column].text.empty()) others.push_back(column);
  }
  others.resize(std::min(others.size(), most_listed));
  for (const std::size_t column : others) {
    message += fmt::format("Not {}: {}.\n", quoted(column), headings_[column].objection);
  }
  refuse(others.empty() ? 0 : others.front(), message + hint(quantity));
}

}  // namespace denkai::client
