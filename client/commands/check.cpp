#include <fmt/core.h>

#include <cmath>

#include "client/commands/job_input.h"
#include "client/commands/outcome.h"
#include "client/commands/sweep_input.h"
#include "client/report/visuals.h"
#include "client/session/own_resources.h"
#include "client/write/engineering.h"
#include "client/write/json.h"
#include "client/write/magnetic_summary.h"
#include "client/write/terminal.h"
#include "core/forecast.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

std::vector<std::string> check_all(SweepInput& input) {
  ProgressLine progress;
  return input.check(progress);
}

std::string describe(const Forecast& needs) {
  const auto size = [](double bytes) {
    return bytes < 1e9 ? fmt::format("{:.0f}0 MB", bytes / 1e7)
                       : fmt::format("{:.1f} GB", bytes / 1e9);
  };
  return fmt::format(
      "Memory: roughly {}, for some {:.0f},000 unknowns; {} at the limit on unknowns\n",
      size(needs.bytes), std::ceil(needs.unknowns / 1000), size(needs.most_bytes));
}

Exit check_sweep(const JobFile& job, const Arguments& arguments) {
  SweepInput input(job);
  const std::vector<std::string> warnings = check_all(input);
  for (const std::string& warning : warnings) print_warning(warning);
  if (const std::vector<std::string> failures = input.failures(); !failures.empty()) {
    for (const std::string& line : failures) print_error("denkai", line);
    return Exit::bad_input;
  }
  print(arguments.json
            ? check_json(warnings)
            : fmt::format("{}: no mistakes found in {}\n", model::printable(arguments.operand),
                          counted(input.size(), "run")));
  if (const auto& folder = arguments.out) {
    print_note("Drawing the first run; --set picks another");
    announce_files(*folder, write_files(*folder, geometry_visuals(input.problem(0))));
  }
  return Exit::done;
}

}  // namespace

Exit check_command(const Arguments& arguments) {
  const JobFile job = load_job(arguments);
  check_out_folder(arguments);
  if (arguments.server && arguments.server != "none") {
    print_note("Checking here, not on the server, whose limits may differ");
  }
  if (job.is_sweep()) return check_sweep(job, arguments);
  std::vector<std::string> warnings;
  std::optional<Forecast> needs;
  try {
    needs = forecast(job.problem(), own_resources(job.problem()));
    warnings = needs ? needs->warnings : validate(job.problem(), own_resources(job.problem()));
  } catch (const InputError& refusal) {
    throw located(job, refusal);
  }
  for (const std::string& warning : warnings) print_warning(warning);
  print(arguments.json ? check_json(warnings, needs ? std::optional(needs->bytes) : std::nullopt)
                       : model::printable(arguments.operand) + ": no mistakes found\n" +
                             magnetic_summary(job.problem()) + (needs ? describe(*needs) : ""));
  if (const auto& folder = arguments.out) {
    announce_files(*folder, write_files(*folder, geometry_visuals(job.problem())));
  }
  return Exit::done;
}

}  // namespace denkai::client
