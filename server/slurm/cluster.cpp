#include "server/slurm/cluster.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "core/ascii.h"
#include "server/common/text.h"
#include "server/slurm/command.h"

namespace denkai::server::slurm {
namespace {

/// Slurm's commands give up on a silent controller well before this.
constexpr std::chrono::seconds command_timeout(120);
constexpr std::size_t max_complaint_bytes = 1000;

/// All that Slurm's commands, and through sbatch the jobs, see of the daemon's environment. The
/// rest may hold secrets, or SBATCH_* and SQUEUE_* variables that change what a command does.
constexpr std::array inherited = {"PATH", "LD_LIBRARY_PATH", "SLURM_CONF", "SLURM_CONF_SERVER"};

std::filesystem::path locate(std::string_view name) {
  const char* const folders = std::getenv("PATH");
  if (auto file = find_program(name, folders ? folders : "/usr/local/bin:/usr/bin")) return *file;
  throw std::runtime_error(fmt::format(
      "--executor slurm needs {}, which is not in PATH; install Slurm's client commands", name));
}

Outcome invoke(const std::filesystem::path& program, std::vector<std::string> arguments,
               const std::stop_token& stop) {
  Command command{
      .program = program, .arguments = std::move(arguments), .timeout = command_timeout};
  for (const char* name : inherited) {
    if (const char* value = std::getenv(name)) {
      command.environment.push_back(fmt::format("{}={}", name, value));
    }
  }
  return run(command, stop);
}

std::string complaint_of(const Outcome& outcome) {
  std::string text;
  std::istringstream lines(outcome.complaint);
  for (std::string line; std::getline(lines, line);) text += (text.empty() ? "" : "; ") + line;
  if (text.empty()) text = fmt::format("exit status {}", outcome.status.value_or(-1));
  return clipped(text, max_complaint_bytes);
}

std::string own_jobs() { return fmt::format("--user={}", getuid()); }

}  // namespace

bool Entry::has_ended() const {
  constexpr std::array<std::string_view, 9> ends = {"BOOT_FAIL",     "CANCELLED", "COMPLETED",
                                                    "DEADLINE",      "FAILED",    "NODE_FAIL",
                                                    "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
  return std::ranges::count(ends, state) > 0;
}

Cluster::Cluster(std::vector<std::string> flags)
    : flags_(std::move(flags)),
      sbatch_(locate("sbatch")),
      squeue_(locate("squeue")),
      scancel_(locate("scancel")) {}

std::string Cluster::submit(const BatchJob& job, const std::stop_token& stop) const {
  std::vector<std::string> arguments = {
      "--parsable",
      "--job-name=" + job.name,
      "--nodes=1",
      "--ntasks=1",
      fmt::format("--cpus-per-task={}", job.cores),
      fmt::format("--time={:.0f}", std::ceil(job.seconds / 60)),
      "--no-requeue",  // the daemon does that, and counts
      "--export=ALL",  // NONE would have the node run a login shell for an environment
      "--propagate=NONE",
      "--chdir=/",
      "--output=/dev/null"};
  if (job.memory_bytes > 0) {
    arguments.push_back(fmt::format("--mem={}M", (job.memory_bytes + (1 << 20) - 1) >> 20));
  }
  arguments.insert(arguments.end(), flags_.begin(), flags_.end());
  arguments.insert(arguments.end(), job.script.begin(), job.script.end());

  const Outcome outcome = invoke(sbatch_, std::move(arguments), stop);
  if (outcome.status == 0) return outcome.output.substr(0, outcome.output.find_first_of(";\n"));
  if (!outcome.status || may_pass(outcome.complaint)) throw Unavailable(complaint_of(outcome));
  throw Rejected(complaint_of(outcome));
}

Listing Cluster::list(const std::stop_token& stop) const {
  const Outcome outcome =
      invoke(squeue_,
             {"--noheader", "--all", "--states=all", own_jobs(),
              "--Format=JobID:|,State:|,exit_code:|,NodeList:|,Name:|,Reason:|"},
             stop);
  if (outcome.status != 0) throw Unavailable(complaint_of(outcome));

  Listing listing;
  std::istringstream lines(outcome.output);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    Entry entry;
    std::string status;
    std::string name;
    for (std::string* field :
         {&entry.id, &entry.state, &status, &entry.node, &name, &entry.reason}) {
      std::getline(fields, *field, '|');
    }
    std::istringstream(status) >> entry.wait_status;
    listing.emplace(std::move(name), std::move(entry));
  }
  return listing;
}

void Cluster::cancel(const std::string& name, const std::stop_token& stop) const {
  const Outcome outcome = invoke(scancel_, {"--quiet", own_jobs(), "--name=" + name}, stop);
  if (outcome.status != 0) throw Unavailable(complaint_of(outcome));
}

bool may_pass(std::string_view complaint) {
  // sbatch exits with 1 whatever went wrong, so its words are all there is to go by.
  constexpr std::array signs = {"unable to contact",
                                "timed out",
                                "zero bytes",
                                "connection",
                                "communication",
                                "standby mode",
                                "temporarily",
                                "try again",
                                "authentication",
                                "munge",
                                "maxsubmit",
                                "grpsubmit",
                                "inactive or drain",
                                "i/o error",
                                "system submissions disabled"};
  const std::string text = ascii::lower_case(complaint);
  return std::ranges::any_of(
      signs, [&](const char* sign) { return text.find(sign) != std::string::npos; });
}

}  // namespace denkai::server::slurm
