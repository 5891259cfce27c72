#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "denkai/v1/problem.pb.h"
#include "server/workers/job_limits.h"

namespace denkai::server {

class Worker;

/// A serialised Field, to be read piece by piece.
struct StoredField {
  std::uint64_t size = 0;
  /// Returns at least one byte from this offset on.
  std::function<std::string(std::uint64_t)> read;
};

/// Traces contours for callers, one at a time, in a process of its own under a job's limits. So
/// the daemon never holds a whole field, and neither solves nor submits wait. Thread-safe.
class Tracer {
 public:
  /// Bounds the memory of the answers that are on their way to slow readers.
  static constexpr int max_calls = 16;

  /// The process starts with the first call.
  explicit Tracer(const JobLimits& limits);
  ~Tracer();

  /// Hands the serialised Contours to `deliver`, which holds up no other call.
  ///
  /// Throws InputError, a Refusal past `max_calls` or a job's limits, Cancelled once it is not
  /// wanted, or std::runtime_error if it crashes.
  void trace(const StoredField& field, const v1::Plot& plot,
             const std::function<bool()>& still_wanted,
             const std::function<void(std::string_view)>& deliver);

 private:
  std::atomic<int> calls_ = 0;
  std::timed_mutex turn_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace denkai::server
