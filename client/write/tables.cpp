#include "client/write/tables.h"

#include <fmt/core.h>

#include <array>
#include <ctime>
#include <utility>
#include <vector>

#include "client/write/engineering.h"
#include "client/write/numbers_view.h"
#include "client/write/phasors.h"
#include "client/write/result_names.h"
#include "client/write/sweep_tables.h"
#include "client/write/terminal.h"
#include "core/model/spelling.h"
#include "server/common/job_record.h"

namespace denkai::client {
namespace {

using google::protobuf::Timestamp;

constexpr int widest_matrix = 16;

std::string error_cell(const v1::OutputValue& output, const Figures& figures) {
  if (!output.has_error()) return "no error estimate";
  return figures.error.empty() ? "exact" : figures.error_text();
}

std::string value_text(const v1::OutputValue& output, v1::Physics physics) {
  const std::string text = figures_of(output).value_text();
  const Timing timing = timing_of(output, physics);
  if (timing == Timing::time_average) return text + ", time average";
  return timing == Timing::peak ? text + " peak" : text;
}

Row value_cells(const v1::OutputValue& output, v1::Physics physics) {
  constexpr std::string_view elsewhere = "see --out or --json";
  if (output.has_table()) {
    const v1::Table& table = output.table();
    const int rows = table.values_size() / std::max(table.columns_size(), 1);
    return {fmt::format("profile of {}: {}", counted(rows, "point"), elsewhere)};
  }
  if (output.value_case() == v1::OutputValue::VALUE_NOT_SET) {
    // A peak field is itself unbounded. Other outputs, such as a uniformity, only depend on one.
    return {output.unit() == "V/m" || output.unit() == "A/m" ? "unbounded" : "no value", ""};
  }
  const Figures figures = figures_of(output);
  if (!output.has_matrix()) return {value_text(output, physics), error_cell(output, figures)};

  const int size = output.matrix().labels_size();
  Row cells{fmt::format("{0} × {0} matrix, {1}", size, figures.unit), error_cell(output, figures)};
  if (size > widest_matrix) cells.emplace_back(elsewhere);
  return cells;
}

std::string matrix_text(const v1::OutputValue& output) {
  const auto& labels = output.matrix().labels();
  if (labels.empty() || labels.size() > widest_matrix) return {};
  const Figures figures = figures_of(output);
  std::vector<Row> rows{{""}};
  rows.front().insert(rows.front().end(), labels.begin(), labels.end());
  std::size_t next = 0;
  for (const std::string& label : labels) {
    Row& row = rows.emplace_back(Row{label});
    for (int column = 0; column < labels.size(); ++column) row.push_back(figures.values.at(next++));
  }
  std::string text;
  for (const std::string& line : align_columns(std::move(rows), Align::right)) {
    text += "      " + line + "\n";
  }
  return text;
}

std::string_view verdict(const v1::Result& result) {
  switch (result.stop_reason()) {
    case v1::STOP_REASON_TOLERANCE_MET: return "Within tolerance";
    case v1::STOP_REASON_STEPS_DONE: return "Refined as often as asked";
    case v1::STOP_REASON_UNKNOWNS_LIMIT: return "NOT within tolerance, at the limit on unknowns";
    case v1::STOP_REASON_TIME_LIMIT: return "NOT within tolerance, at the time limit";
    case v1::STOP_REASON_PRECISION_LIMIT: return "NOT within tolerance, at the limit of precision";
    default: return "NOT within tolerance";
  }
}

/// What only some solvers report of a step, each after a comma.
std::string solver_details(const v1::Step& step) {
  std::string text;
  if (step.has_iterations()) text += ", " + counted(step.iterations(), "iteration");
  if (step.has_condition()) text += fmt::format(", condition number {:.3g}", step.condition());
  return text;
}

std::string state_cell(const v1::Job& job) {
  if (job.has_sweep()) {
    return fmt::format("{} ({})", server::state_name(job), progress_text(job.sweep().progress()));
  }
  const bool is_short = job.state() == v1::JOB_STATE_SUCCEEDED && fell_short(job.summary());
  return fmt::format("{}{}", server::state_name(job), is_short ? " (short of tolerance)" : "");
}

}  // namespace

Figures figures_of(const v1::OutputValue& output) {
  if (!output.imag().empty()) return complex_figures(output);
  const std::vector<double> values = real_parts(output);
  if (!output.has_error()) return to_figures(values, std::nullopt, output.unit());
  constexpr int exact_digits = 12;
  return to_figures(values, output.error(), output.unit(), exact_digits);
}

Row output_cells(const v1::OutputValue& output, v1::Physics physics) {
  Row row = value_cells(output, physics);
  if (output.has_where()) {
    const std::vector<double> point = coordinates_of(output.where());
    row.push_back("at " + to_figures(point, std::nullopt, "m", 4).value_text());
  }
  return row;
}

std::string ending_line(const v1::Result& result) {
  std::string size = counted(result.unknowns(), "unknown");
  if (!result.steps().empty()) {
    const v1::Step& step = result.steps(final_step(result));
    if (result.method() == v1::METHOD_BEM) size += ", " + counted(step.elements(), "panel");
    size += solver_details(step);
  }
  return fmt::format("{}: {}, {}, {}, {}", verdict(result), method_name(result), size,
                     counted(result.steps_size(), "step"), duration_text(result.seconds()));
}

std::string result_table(std::string_view title, const v1::Result& result, v1::Physics physics) {
  std::vector<Row> rows;
  std::vector<std::string> matrices;  // to go under each row
  for (const v1::OutputValue& output : result.outputs()) {
    Row& row = rows.emplace_back(output_cells(output, physics));
    row.insert(row.begin(), output.name());
    matrices.push_back(matrix_text(output));
    if (output.imag().empty() || output.has_table()) continue;
    rows.push_back({"", "= " + polar_text(output)});
    matrices.emplace_back();
  }
  const std::vector<std::string> lines = align_columns(std::move(rows));

  std::string text = title.empty() ? "" : model::printable(title) + "\n\n";
  for (std::size_t i = 0; i < lines.size(); ++i) text += "  " + lines[i] + "\n" + matrices[i];
  text += "\n";
  if (physics == v1::PHYSICS_EDDY) text += "Phasors are peak amplitudes, with exp(+jωt)\n";
  return text + ending_line(result) + "\n";
}

std::string step_line(const v1::Step& step) {
  std::string line =
      fmt::format("step {}: {}", step.index() + 1, counted(step.unknowns(), "unknown"));
  line += solver_details(step);
  if (step.has_error()) line += fmt::format(", error {:.1e}", step.error());
  for (const v1::OutputValue& output : step.outputs()) {
    if (!output.has_scalar()) continue;
    return fmt::format("{}, {} = {}", line, output.name(), value_text(output, {}));
  }
  return line;
}

std::string local_time(const Timestamp& time) {
  const std::time_t seconds = time.seconds();
  std::tm parts{};
  localtime_r(&seconds, &parts);
  std::array<char, 40> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%F %T", &parts)};
}

std::string user_cell(const std::string& user) { return user.empty() ? "-" : user; }

std::string status_table(const v1::Job& job) {
  std::vector<Row> rows{{"id", job.id()}};
  if (!job.title().empty()) rows.push_back({"title", job.title()});
  if (!job.user().empty()) rows.push_back({"user", job.user()});
  if (job.has_run()) {
    rows.push_back(
        {"run", fmt::format("{} of sweep {}", job.run().index() + 1, job.run().sweep_id())});
  }
  rows.push_back({"state", state_cell(job)});
  rows.push_back({"submitted", local_time(job.create_time())});
  if (job.has_start_time()) rows.push_back({"started", local_time(job.start_time())});
  if (job.has_end_time()) rows.push_back({"ended", local_time(job.end_time())});
  if (job.attempts() > 1) rows.push_back({"attempts", std::to_string(job.attempts())});
  if (!job.interruption().empty()) rows.push_back({"queued again", job.interruption()});
  if (job.state() == v1::JOB_STATE_SUCCEEDED && !job.has_sweep()) {
    rows.push_back({"result", ending_line(job.summary())});
  } else if (!job.summary().steps().empty()) {
    rows.push_back({"reached", step_line(*job.summary().steps().rbegin())});
  }
  if (job.has_error()) rows.push_back({"message", job.error().message()});
  for (const std::string& warning : job.summary().warnings()) rows.push_back({"warning", warning});
  return table_text(std::move(rows));
}

Row job_row(const v1::Job& job) {
  constexpr std::size_t widest_title = 60;
  return {job.id(), user_cell(job.user()), state_cell(job), local_time(job.create_time()),
          std::string(fit_to_width(job.title(), widest_title))};
}

std::string job_table(std::vector<Row> rows, bool with_users) {
  rows.insert(rows.begin(), {"ID", "USER", "STATE", "SUBMITTED", "TITLE"});
  if (!with_users) {
    for (Row& row : rows) row.erase(row.begin() + 1);
  }
  return table_text(std::move(rows));
}

}  // namespace denkai::client
