#include "server/workers/local_executor.h"

#include <fmt/core.h>

#include <chrono>
#include <utility>

#include "server/common/job_record.h"
#include "server/log/log.h"
#include "server/workers/worker.h"

namespace denkai::server {
namespace {

/// Between attempts at what the machine refused, such as a write to a full disk.
constexpr std::chrono::seconds retry_pause(1);

/// Turns a worker's reports into a job's events and attachments.
class Recorder {
 public:
  Recorder(JobQueue& queue, std::string id) : queue_(queue), id_(std::move(id)) {}

  void operator()(const worker::Report& report) {
    if (report.has_field_chunk()) {
      append(Part::field, field_size_, report.field_chunk());
    } else if (report.has_result_chunk()) {
      append(Part::result, result_size_, report.result_chunk());
    } else {
      queue_.advance(id_, [&](v1::Job& job) { return apply(report, job); });
      field_size_ = 0;
    }
  }

 private:
  void append(Part part, std::uint64_t& size, const std::string& data) {
    queue_.attach(id_, part, size, data);
    size += data.size();
  }

  v1::JobEvent apply(const worker::Report& report, v1::Job& job) const {
    if (report.has_step()) return add_step(job, report.step(), field_size_);
    if (report.has_solved()) return mark_succeeded(job, report.solved(), result_size_, field_size_);
    return mark_failed(job, report.error());
  }

  JobQueue& queue_;
  std::string id_;
  std::uint64_t field_size_ = 0;
  std::uint64_t result_size_ = 0;
};

/// Keeps trying, since the job would otherwise seem to run for ever.
void record_failure(JobQueue& queue, const std::string& id, const v1::JobError& error) {
  for (;;) {
    try {
      return queue.advance(id, [&](v1::Job& job) { return mark_failed(job, error); });
    } catch (const Cancelled&) {
      return;
    } catch (const StoreError& failure) {
      log::error(fmt::format("cannot record that job {} failed: {}", id, failure.what()));
      std::this_thread::sleep_for(retry_pause);
    }
  }
}

void execute(const v1::Job& job, JobQueue& queue, Worker& worker) {
  const std::string& id = job.id();
  try {
    Recorder record(queue, id);
    const auto still_wanted = [&] { return queue.should_run(id); };
    record(worker.run(queue.problem(id), job.options(), still_wanted, std::ref(record)));
  } catch (const Cancelled&) {
    log::debug(fmt::format("stopped the work on job {}", id));
  } catch (const StoreError& error) {
    record_failure(
        queue, id,
        job_error("STORE_FAILED", fmt::format("the server's store failed: {}", error.what())));
  } catch (const std::exception& error) {
    record_failure(queue, id, job_error("INTERNAL", error.what()));
  }
}

void run_slot(const std::stop_token& stop, JobQueue& queue, const JobLimits& limits) {
  Worker worker(Worker::Role::solving, limits);
  while (!stop.stop_requested()) {
    try {
      worker.warm_up();
      const std::optional<v1::Job> job = queue.claim();
      if (!job) return;
      execute(*job, queue, worker);
    } catch (const std::exception& error) {
      log::error(fmt::format("cannot take the next job: {}", error.what()));
      std::this_thread::sleep_for(retry_pause);
    }
  }
}

}  // namespace

LocalExecutor::LocalExecutor(JobQueue& queue, int workers, const JobLimits& limits)
    : queue_(queue) {
  try {
    for (int i = 0; i < workers; ++i) slots_.emplace_back(run_slot, std::ref(queue), limits);
  } catch (...) {
    queue_.close();  // or the slots that did start could not be joined
    throw;
  }
}

LocalExecutor::~LocalExecutor() {
  for (std::jthread& slot : slots_) slot.request_stop();
  queue_.close();
}

}  // namespace denkai::server
