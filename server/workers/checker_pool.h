#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "denkai/v1/job.pb.h"
#include "server/workers/job_limits.h"

namespace denkai::server {

class Worker;

/// Validates problems before they are queued. That meshes a stranger's geometry, so it is kept out
/// of the daemon's process; and it has workers of its own, so a submit never waits for a solve.
/// Thread-safe.
class CheckerPool {
 public:
  /// Starts one process, and the others when calls first overlap.
  CheckerPool(int size, const JobLimits& limits);
  ~CheckerPool();

  /// Returns the problem's warnings.
  ///
  /// Throws InputError, a Refusal if the check breaks a limit, Cancelled once it is not wanted, or
  /// std::runtime_error if it crashes.
  [[nodiscard]] std::vector<std::string> check(const v1::Problem& problem,
                                               const v1::JobOptions& options,
                                               const std::function<bool()>& still_wanted);

 private:
  class Loan;

  std::mutex mutex_;
  std::condition_variable returned_;
  /// A stack, so that the warm ones are taken first.
  std::vector<std::unique_ptr<Worker>> idle_;
};

}  // namespace denkai::server
