#include "client/commands/outcome.h"

#include <fmt/format.h>

#include "client/draw/captions.h"
#include "client/report/visuals.h"
#include "client/write/json.h"
#include "client/write/phasors.h"
#include "client/write/result_folder.h"
#include "client/write/result_names.h"
#include "client/write/sweep_tables.h"
#include "client/write/tables.h"
#include "client/write/terminal.h"
#include "core/post/contours.h"
#include "server/common/job_record.h"

namespace denkai::client {
namespace {

v1::Physics physics_of(const Outcome& outcome) {
  return outcome.problem ? timed_as(*outcome.problem) : v1::PHYSICS_UNSPECIFIED;
}

void warn_of_missing_levels(const v1::Plot& plot, const v1::Field& field,
                            const v1::Contours& contours) {
  std::vector<double> missing(plot.levels().begin(), plot.levels().end());
  for (const auto& line : contours.lines()) std::erase(missing, line.level());
  if (missing.empty()) return;
  const v1::NodeValues& last = *field.quantities().rbegin();
  const bool swirls = last.name() == "flux_function";
  print_warning(
      fmt::format("no contour lies at {} {}. The {} does not cross that in the mesh, which "
                  "in open space reaches twice as far as the farthest shape or probe",
                  fmt::join(missing, ", "), (swirls ? last : field.quantities(0)).unit(),
                  swirls ? "flux function r A" : "potential"));
}

void write_outcome(const Outcome& outcome, const std::string& folder) {
  if (outcome.result && !outcome.field) {
    print_warning("the server kept no field for this job; \"submit\" and \"run --out\" keep one");
  }
  const bool in_3d = outcome.field && outcome.field->space() == v1::SPACE_3D;
  if (in_3d && outcome.problem->plot().has_spacing()) {
    print_warning(R"("spacing" in "plot" has no effect in 3D, where there is no contours.json)");
  }
  if (in_3d && outcome.field->tetrahedra().nodes().empty()) {
    print_note(fmt::format("{}. The pictures show the surfaces, without contours", no_slices_text));
  }
  // A plot with too many points costs only the contours.
  std::optional<v1::Contours> contours;
  std::string refusal;
  try {
    if (outcome.field && !in_3d) {
      contours = post::trace_contours(*outcome.field, outcome.problem->plot());
    }
  } catch (const InputError& error) {
    refusal = fmt::format("cannot write contours.json: {}", error.what());
  }
  if (contours) warn_of_missing_levels(outcome.problem->plot(), *outcome.field, *contours);
  // Nor should the numbers be lost with a job that this version cannot draw.
  std::vector<OutputFile> visuals = field_visuals({});
  try {
    visuals = field_visuals(outcome);
  } catch (const InputError& error) {
    refusal = fmt::format("cannot draw the field: {}", error.what());
  }
  announce_files(folder,
                 write_result_folder(folder, outcome.job, outcome.result, physics_of(outcome),
                                     outcome.field, contours, visuals));
  if (visuals.back().write)
    print_note("Report: " + (std::filesystem::path(folder) / report_name).string());
  if (!refusal.empty()) throw std::runtime_error(refusal);
}

}  // namespace

void check_out_folder(const Arguments& arguments) {
  if (!arguments.out) return;
  if (const auto obstacle = folder_obstacle(*arguments.out)) throw Mistake("--out", *obstacle);
}

void announce_files(const std::string& folder, const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ", ") + name;
  print_note(fmt::format("Wrote to {}: {}", folder, list));
}

Listener progress_listener(ProgressLine& progress, bool log_events) {
  const auto on_event = [&progress, log_events](const v1::JobEvent& event) {
    const v1::Job& job = event.job();
    if (progress.is_live() && (event.has_run_end() || job.has_sweep())) {
      return progress.show(
          progress_bar(job.has_sweep() ? job.sweep().progress() : event.run_end().progress()));
    }
    if (log_events && event.has_run_end()) return progress.note(run_end_line(event.run_end()));
    if (job.state() == v1::JOB_STATE_QUEUED && !job.interruption().empty()) {
      progress.note("queued again: " + job.interruption());
      progress.show("queued");
      return;
    }
    if ((!progress.is_live() && !log_events) || (!event.has_step() && !event.has_job())) return;
    const std::string status =
        event.has_step() ? step_line(event.step()) : std::string(server::state_name(job));
    progress.is_live() ? progress.show(status) : progress.note(status);
  };
  const auto on_reconnecting = [&progress](const std::string& cause) {
    progress.note(fmt::format("Lost the server ({}); trying to reconnect", cause));
  };
  return {.on_event = on_event, .on_reconnecting = on_reconnecting};
}

Exit deliver(const Outcome& outcome, const Arguments& arguments) {
  const v1::Job& job = outcome.job;
  const std::optional<v1::Result>& result = outcome.result;
  for (const std::string& warning : (result ? *result : job.summary()).warnings()) {
    print_warning(warning);
  }
  if (arguments.json) {
    print(job_json(job, result, physics_of(outcome)));
  } else if (result) {
    print(result_table(job.title(), *result, physics_of(outcome)));
  }
  if (job.has_error()) print_error("denkai", "the job failed: " + job.error().message());
  if (job.state() == v1::JOB_STATE_CANCELLED) print_note("The job was cancelled");
  if (arguments.out) write_outcome(outcome, *arguments.out);

  if (!result) return Exit::failed;
  return fell_short(*result) ? Exit::fell_short : Exit::done;
}

Exit fetch_and_deliver(RemoteSession& server, const Arguments& arguments) {
  const Outcome outcome = server.fetch(arguments.operand, arguments.out.has_value());
  return outcome.job.has_sweep() ? deliver(server.fetch_runs(outcome.job), arguments)
                                 : deliver(outcome, arguments);
}

std::string full_json(RemoteSession& server, const v1::Job& job) {
  if (job.has_sweep()) return sweep_json(server.fetch_runs(job));
  if (job.state() != v1::JOB_STATE_SUCCEEDED) return job_json(job, std::nullopt);
  const Outcome outcome = server.fetch(job.id(), false);
  return job_json(job, outcome.result, physics_of(outcome));
}

}  // namespace denkai::client
