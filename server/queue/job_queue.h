#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/common/refusal.h"
#include "server/queue/store.h"

namespace denkai::server {

/// The daemon's jobs: what callers may do with them, and which runs next. Callers and executors
/// meet only here, in the store, so no caller can hold up a solve.
///
/// Thread-safe. Every method may throw StoreError, and those that take an id throw a Refusal if no
/// job has it.
class JobQueue {
 public:
  /// Opens the store, and queues again the jobs that were running when it was last in use.
  JobQueue(const std::filesystem::path& directory, std::int64_t max_queued);

  /// Returns a problem's warnings, or throws to refuse it.
  using Check = std::function<std::vector<std::string>()>;

  /// Returns the job that the request id already stands for, or else checks and queues a new one.
  v1::Job submit(const v1::Problem& problem, const v1::JobOptions& options,
                 const std::string& request_id, const Check& check);

  [[nodiscard]] v1::Job get(const std::string& id);
  [[nodiscard]] v1::Problem submitted_problem(const std::string& id);
  [[nodiscard]] JobPage list(std::optional<std::int64_t> start, std::size_t count);
  v1::Job cancel(const std::string& id);
  void remove(const std::string& id);

  /// Returns the event, waiting up to `patience` for it to happen.
  [[nodiscard]] std::optional<v1::JobEvent> await_event(const std::string& id, std::uint64_t number,
                                                        std::chrono::milliseconds patience);

  /// As Store::read_chunk.
  [[nodiscard]] std::string read_chunk(const Attachment& attachment, std::uint64_t offset);

  /// Ends every wait, and from now on refuses to submit or to wait.
  void close();

  // For executors.

  /// Waits for a queued job, marks the oldest as running, and returns it; nothing once closed.
  [[nodiscard]] std::optional<v1::Job> claim();

  /// Of a claimed job. Throws Cancelled unless it `should_run`.
  [[nodiscard]] v1::Problem problem(const std::string& id);

  /// False once a claimed job has ended, as by a cancel, or the queue has closed.
  [[nodiscard]] bool should_run(const std::string& id);

  /// Stores a piece of what a claimed job's next event will announce.
  /// Throws Cancelled unless it `should_run`.
  void attach(const std::string& id, Part part, std::uint64_t offset, std::string_view data);

  /// One of the changes in job_record.h.
  using Change = std::function<v1::JobEvent(v1::Job&)>;

  /// Applies a change to a claimed job. Throws Cancelled unless it `should_run`.
  void advance(const std::string& id, const Change& change);

 private:
  // These need the mutex held.
  [[nodiscard]] v1::Job load(const std::string& id);
  [[nodiscard]] v1::Job& claimed(const std::string& id);
  [[nodiscard]] std::optional<v1::Job> admit(const v1::Problem& problem,
                                             const v1::JobOptions& options,
                                             const std::string& request_id);
  v1::Job commit(v1::Job job, const Change& change);
  void require_open() const;

  const std::int64_t max_queued_;
  std::mutex mutex_;
  Store store_;
  bool closed_ = false;
  std::map<std::string, v1::Job> running_;
  std::condition_variable job_queued_;
  /// By job id, so that an event wakes only those who wait for it.
  std::multimap<std::string, std::condition_variable*> watchers_;
};

}  // namespace denkai::server
