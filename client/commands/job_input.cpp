#include "client/commands/job_input.h"

#include <fmt/core.h>

#include "client/write/terminal.h"
#include "core/model/spelling.h"

namespace denkai::client {

JobFile load_job(const Arguments& arguments) {
  JobFile job = JobFile::load(arguments.operand, arguments.overrides);
  for (const Place& place : job.guesses()) {
    print_warning(
        fmt::format("{}: this is not UTF-8, and was read as {}\nIf names or units come "
                    "out wrong, save the file as UTF-8.",
                    place.describe(), place.source->guess->encoding));
  }
  for (const std::string& name : job.held()) {
    print_note("--set holds " + model::in_quotes(name) + " at one value, so it is not swept");
  }
  for (const SweepAxis& axis : job.sweep()) {
    if (axis.is_used) continue;
    print_warning(model::in_quotes(axis.name) + " is swept, but nothing in the job uses it");
  }
  return job;
}

Mistake located(const JobFile& job, const InputError& refusal) {
  std::string_view path = refusal.path();
  constexpr std::string_view within_run = "].problem.";
  if (const std::size_t at = path.find(within_run);
      path.starts_with("sweep.") && at < path.size()) {
    path.remove_prefix(at + within_run.size());
  }
  return {job.locate(path), refusal.what()};
}

}  // namespace denkai::client
