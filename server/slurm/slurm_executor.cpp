#include "server/slurm/slurm_executor.h"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "server/common/job_record.h"
#include "server/common/pause.h"
#include "server/log/log.h"
#include "server/slurm/follower.h"
#include "server/workers/attempt.h"
#include "server/workers/worker.h"

namespace denkai::server::slurm {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds retry_pause(1);

/// False for a run that the job's record has left behind, as under another executor.
bool is_current(const Run& run, const v1::Job& job) {
  const bool running = job.state() == v1::JOB_STATE_RUNNING;
  return run.job_id() == job.id() && run.earlier_starts() + (running ? 1 : 0) == job.attempts() &&
         !run.is_withdrawn();
}

int cores_for(const v1::Job& job, const JobLimits& limits) {
  const std::int64_t asked = job.options().threads();
  return asked > 0 ? std::min<std::int64_t>(asked, limits.resources.threads)
                   : limits.resources.threads;
}

}  // namespace

SlurmExecutor::SlurmExecutor(JobQueue& queue, const fs::path& store, int workers,
                             const JobLimits& limits, const Site& site)
    : queue_(queue),
      limits_(limits),
      program_(site.program.empty() ? fs::read_symlink("/proc/self/exe") : site.program),
      cluster_(site.flags),
      spool_(site.spool.empty() ? store / "slurm" : site.spool, store),
      monitor_(cluster_, site.poll),
      sweeper_(cluster_, site.poll) {
  const std::vector<Assignment> inherited = reattach();
  try {
    for (int i = 0; i < std::max<int>(workers, std::ssize(inherited)); ++i) {
      const auto first = i < std::ssize(inherited) ? std::optional(inherited[i]) : std::nullopt;
      slots_.emplace_back([this, first, stays = i < workers](const std::stop_token& stop) {
        if (first) execute(*first, stop);
        if (stays) serve(stop);
      });
    }
  } catch (...) {
    stop_slots();  // or those that did start could not be joined
    throw;
  }
}

SlurmExecutor::~SlurmExecutor() { stop_slots(); }

void SlurmExecutor::stop_slots() {
  for (std::jthread& slot : slots_) slot.request_stop();
  queue_.close();
}

std::vector<SlurmExecutor::Assignment> SlurmExecutor::reattach() {
  std::vector<Run> runs = spool_.runs();
  std::vector<std::string> ids(runs.size());
  std::ranges::transform(runs, ids.begin(), &Run::job_id);
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());

  std::vector<Assignment> inherited;
  for (const v1::Job& job : queue_.resume(ids)) {
    const auto run = std::ranges::find_if(runs, [&](const Run& r) { return is_current(r, job); });
    if (run == runs.end()) {
      queue_.postpone(job.id(), "the server stopped");
      continue;
    }
    log::info("reattached to its Slurm job",
              {{"job", job.id()}, {"user", job.user()}, {"slurm_job", run->slurm_id()}});
    inherited.push_back({job, *run});
    runs.erase(run);
  }
  for (Run& unwanted : runs) sweeper_.cancel(std::move(unwanted));
  return inherited;
}

void SlurmExecutor::serve(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    try {
      std::optional<v1::Job> job = queue_.claim();
      if (!job) return;
      execute({.job = *std::move(job)}, stop);
    } catch (const std::exception& error) {
      log::error(fmt::format("cannot take the next job: {}", error.what()));
      pause(retry_pause, stop);
    }
  }
}

void SlurmExecutor::execute(Assignment assignment, const std::stop_token& stop) {
  const v1::Job& job = assignment.job;
  std::optional<Run>& run = assignment.run;
  bool ended_itself = false;
  const bool settled = attempt(queue_, job.id(), [&] {
    if (!run) {
      run = prepare(job);
      if (!run || !submit(job, *run, stop)) return;
    }
    ended_itself = Follower(queue_, monitor_, job, *run).follow(stop);
  });

  if (!run || (!settled && stop.stop_requested())) return;
  if (ended_itself) {
    sweeper_.remove(*std::move(run));
  } else {
    sweeper_.cancel(*std::move(run));
  }
}

/// Returns nothing if the job has to wait for the spool.
std::optional<Run> SlurmExecutor::prepare(const v1::Job& job) {
  const worker::Task task = task_for(queue_.problem(job.id()), job.options(), limits_);
  try {
    return spool_.add(job, task);
  } catch (const std::system_error& error) {
    queue_.postpone(job.id(), error.what());
    return std::nullopt;
  }
}

/// Returns whether Slurm may have the job. Where it did not say, the next listing will.
bool SlurmExecutor::submit(const v1::Job& job, const Run& run, const std::stop_token& stop) {
  const std::lock_guard lock(submitting_);
  if (!queue_.should_run(job.id())) throw Cancelled();
  try {
    const std::string id = cluster_.submit({.name = run.slurm_name(),
                                            .cores = cores_for(job, limits_),
                                            .memory_bytes = limits_.memory_bytes,
                                            .seconds = time_to_kill(limits_).count(),
                                            .script = {run.script(), program_, run.folder()}},
                                           stop);
    run.note_slurm_id(id);
    log::info("handed to Slurm", {{"job", job.id()}, {"user", job.user()}, {"slurm_job", id}});
  } catch (const Unavailable& error) {
    log::warning(fmt::format("waits for Slurm: {}", error.what()),
                 {{"job", job.id()}, {"user", job.user()}});
  } catch (const Rejected& refusal) {
    const v1::JobError error =
        job_error("SLURM_REFUSED", fmt::format("Slurm refused the job: {}", refusal.what()));
    queue_.advance(job.id(), [&](v1::Job& record) { return mark_failed(record, error); });
    return false;
  }
  return true;
}

}  // namespace denkai::server::slurm
