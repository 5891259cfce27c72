#include "client/write/sweep_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "client/write/numbers_view.h"

namespace denkai::client {
namespace {

using Kind = SweepColumn::Kind;

/// Runs may differ in their outputs, as where a parameter counts the conductors.
class ColumnGatherer {
 public:
  explicit ColumnGatherer(const SweepOutcome& sweep)
      : runs_(sweep.runs.size()),
        axes_(sweep.job.sweep().space() == v1::SPACE_AXISYMMETRIC ? "rz" : "xyz") {
    for (run_ = 0; run_ < runs_; ++run_) {
      const auto& [job, result] = sweep.runs[run_];
      if (!result) continue;
      for (const v1::OutputValue& output : result->outputs()) {
        if (!output.has_table()) add(output, timing_of(output, job.physics()));
      }
    }
  }

  [[nodiscard]] std::vector<SweepColumn> take() { return std::move(columns_); }

 private:
  void add(const v1::OutputValue& output, Timing timing) {
    const std::vector<double> values = real_parts(output);
    const auto error = output.has_error() ? std::optional(output.error()) : std::nullopt;
    const int width = output.matrix().labels_size();
    for (int i = 0; i < std::ssize(values); ++i) {
      SweepColumn column{.component = output.name() + suffix(output, i),
                         .output = output.name(),
                         .unit = output.unit(),
                         .kind = output.imag().empty() ? Kind::number : Kind::real,
                         .timing = timing,
                         .mirrored = width > 0 && i / width > i % width};
      put(column, {values[i], error});
      if (output.imag().empty()) continue;
      column.kind = Kind::imag;
      put(column, {output.imag().at(i), error});
    }
    if (values.empty()) {
      put({.component = output.name(), .output = output.name(), .unit = output.unit()}, {});
    }
    if (!output.has_where()) return;
    const std::vector<double> where = coordinates_of(output.where());
    for (std::size_t i = 0; i < std::min(where.size(), axes_.size()); ++i) {
      put({.component = fmt::format("{}.where.{}", output.name(), axes_[i]),
           .output = output.name(),
           .unit = "m",
           .kind = Kind::place},
          {where[i]});
    }
  }

  [[nodiscard]] std::string suffix(const v1::OutputValue& output, int index) const {
    if (const auto& labels = output.matrix().labels(); !labels.empty()) {
      return fmt::format("[{}][{}]", labels.at(index / labels.size()),
                         labels.at(index % labels.size()));
    }
    if (!output.has_vector()) return {};
    return index < std::ssize(axes_) ? fmt::format(".{}", axes_[index]) : fmt::format(".{}", index);
  }

  void put(const SweepColumn& column, const SweepColumn::Cell& cell) {
    const auto [entry, is_new] = positions_.try_emplace(
        {column.output, column.component, column.unit, column.kind}, columns_.size());
    if (is_new) {
      SweepColumn& added = columns_.emplace_back(column);
      added.name = column.component;
      if (column.kind == Kind::real) added.name += "_real";
      if (column.kind == Kind::imag) added.name += "_imag";
      added.cells.resize(runs_);
    }
    columns_[entry->second].cells[run_] = cell;
  }

  std::size_t runs_;
  std::size_t run_ = 0;
  std::string_view axes_;
  std::vector<SweepColumn> columns_;
  std::map<std::tuple<std::string, std::string, std::string, Kind>, std::size_t> positions_;
};

}  // namespace

std::vector<SweepColumn> columns_of(const SweepOutcome& sweep) {
  return ColumnGatherer(sweep).take();
}

std::vector<SweepColumn> telling_columns_of(const SweepOutcome& sweep) {
  std::vector<SweepColumn> columns = columns_of(sweep);
  std::map<std::string, bool> has_size;
  for (const SweepColumn& column : columns) {
    const bool nonzero = std::ranges::any_of(
        column.cells, [](const SweepColumn::Cell& cell) { return cell.value.value_or(0) != 0; });
    if (column.kind == Kind::place || !nonzero) continue;
    has_size[column.component] = has_size[column.output] = true;
  }
  std::erase_if(columns, [&](const SweepColumn& column) {
    return column.kind == Kind::place || column.mirrored ||
           (has_size[column.output] && !has_size[column.component]);
  });
  return columns;
}

}  // namespace denkai::client
