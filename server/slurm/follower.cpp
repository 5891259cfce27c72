#include "server/slurm/follower.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "server/common/job_record.h"
#include "server/common/pause.h"
#include "server/log/log.h"

namespace denkai::server::slurm {
namespace {

using Clock = Monitor::Clock;
using Seconds = std::chrono::duration<double>;

/// How long a run that completed may take to show its last report. At the default --slurm-poll this
/// outlasts NFS's attribute cache.
constexpr int polls_for_late_reports = 7;

/// Spares the file server while a job waits for hours, or is deep in a long step.
Seconds time_to_next_look(Seconds since_news) {
  return std::clamp(since_news / 20, Seconds(0.02), Seconds(1));
}

bool exited_with(const Entry& entry, int status) {
  return WIFEXITED(entry.wait_status) && WEXITSTATUS(entry.wait_status) == status;
}

std::string how_it_ended(const Entry& entry, const Run& run) {
  if (entry.state == "NODE_FAIL" || entry.state == "BOOT_FAIL") return "lost its node";
  if (entry.state == "COMPLETED") return "completed, but its reports are damaged or missing";
  if (exited_with(entry, exit_no_folder)) {
    return fmt::format("could not enter {}; the nodes must share that folder (--slurm-spool)",
                       run.folder().parent_path().string());
  }
  if (WIFSIGNALED(entry.wait_status)) {
    return fmt::format("was ended by signal {}", WTERMSIG(entry.wait_status));
  }
  return fmt::format("exited with status {}", WEXITSTATUS(entry.wait_status));
}

}  // namespace

Follower::Follower(JobQueue& queue, Monitor& monitor, const v1::Job& job, Run run)
    : queue_(queue),
      monitor_(monitor),
      job_(job),
      run_(std::move(run)),
      reports_(run_.reports()),
      recorder_(queue, job.id()),
      started_(job.state() == v1::JOB_STATE_RUNNING),
      steps_to_skip_(job.summary().steps_size()) {}

bool Follower::follow(const std::stop_token& stop) {
  Clock::time_point last_listing = Clock::now();
  Clock::time_point last_report = Clock::now();
  while (!stop.stop_requested() && queue_.should_run(job_.id())) {
    // In this order, all that a run wrote before its end is read before that end is judged.
    const auto listing = monitor_.listing_since(last_listing);
    for (worker::Report report; read(report); last_report = Clock::now()) {
      record(report);
      if (report.has_solved() || report.has_error()) return true;
    }
    if (listing) {
      if (judge(*listing)) return false;
      last_listing = Clock::now();
    }
    pause(time_to_next_look(Clock::now() - last_report), stop);
  }
  throw Cancelled();
}

/// A file server that fails for a while is no reason to give up a job.
bool Follower::read(worker::Report& report) {
  try {
    const bool found = reports_.read(report);
    readable_ = true;
    return found;
  } catch (const std::system_error& error) {
    if (std::exchange(readable_, false)) {
      log::warning(error.what(), {{"job", job_.id()}, {"user", job_.user()}});
    }
    return false;
  }
}

void Follower::record(const worker::Report& report) {
  if (report.has_started()) {
    if (!std::exchange(started_, true)) queue_.advance(job_.id(), mark_running);
  } else if (steps_to_skip_ > 0) {
    if (report.has_step()) --steps_to_skip_;
  } else if (report.kind_case() != worker::Report::KIND_NOT_SET) {  // as a newer node's may be
    recorder_(report);
  }
}

bool Follower::judge(const Listing& listing) {
  if (const auto found = listing.find(run_.slurm_name()); found != listing.end()) {
    const Entry& entry = found->second;
    if (entry.state == "PENDING") note_wait(entry);
    return entry.has_ended() && judge_end(entry);
  }
  if (const std::string id = run_.slurm_id(); started_ || !id.empty()) {
    crash(fmt::format("Slurm no longer knows its job {}, which left no result", id));
  } else {
    queue_.postpone(job_.id(), "Slurm has not taken it");
  }
  return true;
}

bool Follower::judge_end(const Entry& entry) {
  if (entry.state == "COMPLETED" && ++polls_since_completion_ <= polls_for_late_reports) {
    return false;
  }
  const std::string it = entry.node.empty()
                             ? fmt::format("Slurm job {}", entry.id)
                             : fmt::format("Slurm job {} on {}", entry.id, entry.node);
  if (entry.state == "CANCELLED") {
    log::warning(it + " was cancelled in Slurm", {{"job", job_.id()}, {"user", job_.user()}});
    queue_.advance(job_.id(), mark_cancelled);
  } else if (entry.state == "TIMEOUT" || entry.state == "DEADLINE") {
    fail("TIME_LIMIT", it + " ran past its time limit (--job-time)");
  } else if (entry.state == "OUT_OF_MEMORY") {
    fail("MEMORY_LIMIT", it + " needs more than its memory limit (--job-memory); loosen the "
                              "tolerance, or set solve.max_unknowns");
  } else if (entry.state == "PREEMPTED") {
    queue_.postpone(job_.id(), it + " was preempted");
  } else if (exited_with(entry, exit_spool_full)) {
    queue_.postpone(job_.id(), it + " found the spool's disk full");
  } else {
    crash(fmt::format("{} {}", it, how_it_ended(entry, run_)));
  }
  return true;
}

void Follower::note_wait(const Entry& entry) {
  if (entry.reason == "None" || std::exchange(wait_reason_, entry.reason) == entry.reason) return;
  // Such as PartitionTimeLimit: Slurm takes a job that it will not start until an admin acts.
  const bool stuck = entry.reason.starts_with("Partition");
  log::write(stuck ? log::Level::warning : log::Level::info,
             fmt::format("Slurm job {} is pending: {}", entry.id, entry.reason),
             {{"job", job_.id()}, {"user", job_.user()}});
}

void Follower::fail(std::string_view reason, std::string_view message) {
  queue_.advance(job_.id(),
                 [&](v1::Job& job) { return mark_failed(job, job_error(reason, message)); });
}

void Follower::crash(std::string message) {
  if (const std::string words = run_.last_words(); !words.empty()) message += ": " + words;
  queue_.record_crash(job_.id(), job_error(worker_crashed, message));
}

}  // namespace denkai::server::slurm
