#include "server/workers/tracer.h"

#include <fmt/core.h>

#include <chrono>

#include "server/common/job_record.h"
#include "server/common/refusal.h"
#include "server/workers/worker.h"

namespace denkai::server {
namespace {

/// Counts a call for a scope.
class Admission {
 public:
  explicit Admission(std::atomic<int>& calls) : calls_(calls) {
    if (++calls_ <= Tracer::max_calls) return;
    --calls_;
    throw Refusal(
        Refusal::over_limit,
        fmt::format("{} calls are already asking for contours; try later", Tracer::max_calls));
  }
  Admission(const Admission&) = delete;
  ~Admission() { --calls_; }

 private:
  std::atomic<int>& calls_;
};

[[noreturn]] void refuse(const v1::JobError& error) {
  if (error.has_fault()) throw from_fault(error.fault());
  if (error.reason().ends_with("_LIMIT")) {
    throw Refusal(Refusal::over_limit,
                  fmt::format("tracing the contours broke the server's limit on {}",
                              error.reason() == "TIME_LIMIT" ? "time (--job-time)"
                                                             : "memory (--job-memory)"));
  }
  throw std::runtime_error("the contours could not be traced: " + error.message());
}

}  // namespace

Tracer::Tracer(const JobLimits& limits)
    : worker_(std::make_unique<Worker>(Worker::Role::tracing, limits)) {}

Tracer::~Tracer() = default;

void Tracer::trace(const StoredField& field, const v1::Plot& plot,
                   const std::function<bool()>& still_wanted,
                   const std::function<void(std::string_view)>& deliver) {
  const Admission admission(calls_);
  std::unique_lock turn(turn_, std::defer_lock);
  while (!turn.try_lock_for(std::chrono::milliseconds(100))) {
    if (!still_wanted()) throw Cancelled();
  }
  std::string contours;
  const worker::Report end =
      worker_->trace(plot, field.size, field.read, still_wanted,
                     [&](const worker::Report& report) { contours += report.result_chunk(); });
  turn.unlock();
  if (end.has_error()) refuse(end.error());
  deliver(contours);
}

}  // namespace denkai::server
