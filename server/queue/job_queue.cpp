#include "server/queue/job_queue.h"

#include <fmt/core.h>
#include <google/protobuf/util/message_differencer.h>

#include <utility>

#include "core/model/spelling.h"
#include "server/common/job_record.h"
#include "server/log/log.h"

namespace denkai::server {
namespace {

using google::protobuf::util::MessageDifferencer;
using model::in_quotes;

void log_state(const v1::Job& job) {
  const std::string news = fmt::format("job {} {}", job.id(), state_name(job));
  if (job.has_error()) {
    log::warning(fmt::format("{}: {} [{}]", news, job.error().message(), job.error().reason()));
  } else if (job.state() == v1::JOB_STATE_SUCCEEDED) {
    log::info(fmt::format("{}: {} unknowns in {:.3g} s", news, job.summary().unknowns(),
                          job.summary().seconds()));
  } else if (job.state() == v1::JOB_STATE_QUEUED && !job.title().empty()) {
    log::info(fmt::format("{}: {}", news, in_quotes(job.title())));
  } else {
    log::info(news);
  }
}

}  // namespace

JobQueue::JobQueue(const std::filesystem::path& directory, std::int64_t max_queued)
    : max_queued_(max_queued), store_(directory) {
  while (const auto interrupted = store_.oldest(v1::JOB_STATE_RUNNING)) {
    log::info(fmt::format("job {} was interrupted", interrupted->id()));
    commit(*interrupted, mark_queued);
  }
}

v1::Job JobQueue::submit(const v1::Problem& problem, const v1::JobOptions& options,
                         const std::string& request_id, const Check& check) {
  std::unique_lock lock(mutex_);
  if (auto earlier = admit(problem, options, request_id)) return *std::move(earlier);

  lock.unlock();
  v1::Job job = new_job(problem, options, check());
  job.set_request_id(request_id);
  lock.lock();

  // During the check, a retry may have overtaken this call, or the queue may have filled.
  if (auto earlier = admit(problem, options, request_id)) return *std::move(earlier);
  const v1::JobEvent event = mark_queued(job);
  store_.insert(job, problem, event);
  log_state(job);
  job_queued_.notify_one();
  return job;
}

/// Returns the job that this request made before, or nothing if there is room for a new one.
std::optional<v1::Job> JobQueue::admit(const v1::Problem& problem, const v1::JobOptions& options,
                                       const std::string& request_id) {
  require_open();
  if (auto earlier = store_.find_by_request(request_id)) {
    if (MessageDifferencer::Equals(earlier->options(), options) &&
        MessageDifferencer::Equals(store_.problem(earlier->id()), problem)) {
      return earlier;
    }
    throw Refusal(Refusal::already_exists,
                  fmt::format("request_id {} belongs to job {}, whose problem or options differ",
                              in_quotes(request_id), earlier->id()));
  }
  if (store_.count(v1::JOB_STATE_QUEUED) >= max_queued_) {
    throw Refusal(Refusal::over_limit,
                  fmt::format("the queue is full (--max-queued is {}); try later", max_queued_));
  }
  return std::nullopt;
}

v1::Job JobQueue::get(const std::string& id) {
  const std::lock_guard lock(mutex_);
  return load(id);
}

v1::Problem JobQueue::submitted_problem(const std::string& id) {
  const std::lock_guard lock(mutex_);
  return store_.problem(load(id).id());
}

JobPage JobQueue::list(std::optional<std::int64_t> start, std::size_t count) {
  const std::lock_guard lock(mutex_);
  return store_.page(start, count);
}

v1::Job JobQueue::cancel(const std::string& id) {
  const std::lock_guard lock(mutex_);
  v1::Job job = load(id);
  if (job.state() == v1::JOB_STATE_CANCELLED) return job;
  if (has_ended(job)) {
    throw Refusal(Refusal::wrong_state, fmt::format("job {} has already {}", id, state_name(job)));
  }
  return commit(std::move(job), mark_cancelled);
}

void JobQueue::remove(const std::string& id) {
  const std::lock_guard lock(mutex_);
  if (const v1::Job job = load(id); !has_ended(job)) {
    throw Refusal(Refusal::wrong_state,
                  fmt::format("job {} is still {}; cancel it first", id, state_name(job)));
  }
  store_.remove(id);
  log::info(fmt::format("job {} deleted", id));
}

std::optional<v1::JobEvent> JobQueue::await_event(const std::string& id, std::uint64_t number,
                                                  std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  if (load(id).last_event() < number) {
    require_open();
    std::condition_variable changed;
    const auto watcher = watchers_.emplace(id, &changed);
    changed.wait_for(lock, patience);
    watchers_.erase(watcher);
    if (load(id).last_event() < number) return std::nullopt;
  }
  return store_.event(id, number);
}

std::string JobQueue::read_chunk(const Attachment& attachment, std::uint64_t offset) {
  const std::lock_guard lock(mutex_);
  std::ignore = load(attachment.job_id);  // it may have been deleted since the previous chunk
  return store_.read_chunk(attachment, offset);
}

void JobQueue::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  running_.clear();
  job_queued_.notify_all();
  for (const auto& [id, changed] : watchers_) changed->notify_one();
}

std::optional<v1::Job> JobQueue::claim() {
  std::unique_lock lock(mutex_);
  while (!closed_) {
    if (auto job = store_.oldest(v1::JOB_STATE_QUEUED)) {
      return commit(*std::move(job), mark_running);
    }
    job_queued_.wait(lock);
  }
  return std::nullopt;
}

v1::Problem JobQueue::problem(const std::string& id) {
  const std::lock_guard lock(mutex_);
  return store_.problem(claimed(id).id());
}

bool JobQueue::should_run(const std::string& id) {
  const std::lock_guard lock(mutex_);
  return running_.contains(id);
}

void JobQueue::attach(const std::string& id, Part part, std::uint64_t offset,
                      std::string_view data) {
  const std::lock_guard lock(mutex_);
  store_.add_chunk({id, claimed(id).last_event() + 1, part}, offset, data);
}

void JobQueue::advance(const std::string& id, const Change& change) {
  const std::lock_guard lock(mutex_);
  commit(claimed(id), change);
}

v1::Job JobQueue::load(const std::string& id) {
  if (auto job = store_.find(id)) return *std::move(job);
  throw Refusal(Refusal::not_found, fmt::format("no job has the id {}", in_quotes(id)));
}

v1::Job& JobQueue::claimed(const std::string& id) {
  const auto entry = running_.find(id);
  if (entry == running_.end()) throw Cancelled();
  return entry->second;
}

/// Nobody learns of a change until the store has it.
v1::Job JobQueue::commit(v1::Job job, const Change& change) {
  const v1::JobEvent event = change(job);
  store_.update(job, event);

  if (job.state() == v1::JOB_STATE_RUNNING) {
    running_[job.id()] = job;
  } else {
    running_.erase(job.id());
  }
  if (event.has_job()) log_state(job);
  for (auto [watcher, end] = watchers_.equal_range(job.id()); watcher != end; ++watcher) {
    watcher->second->notify_one();
  }
  return job;
}

void JobQueue::require_open() const {
  if (closed_) throw Refusal(Refusal::stopping, "the server is stopping");
}

}  // namespace denkai::server
