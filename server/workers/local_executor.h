#pragma once

#include <thread>
#include <vector>

#include "server/queue/job_queue.h"
#include "server/workers/job_limits.h"

namespace denkai::server {

/// Runs a queue's jobs in worker processes on this machine, `workers` at a time.
class LocalExecutor {
 public:
  LocalExecutor(JobQueue& queue, int workers, const JobLimits& limits);

  /// Closes the queue and kills the workers. Their jobs run again when the store is next opened.
  ~LocalExecutor();

 private:
  JobQueue& queue_;
  std::vector<std::jthread> slots_;
};

}  // namespace denkai::server
