#include "server/workers/checker_pool.h"

#include <chrono>
#include <utility>

#include "server/common/job_record.h"
#include "server/common/refusal.h"
#include "server/workers/worker.h"

namespace denkai::server {

/// A worker, out of the pool for a scope.
class CheckerPool::Loan {
 public:
  Loan(CheckerPool& pool, const Worker::StillWanted& still_wanted) : pool_(pool) {
    std::unique_lock lock(pool_.mutex_);
    while (pool_.idle_.empty()) {
      if (!still_wanted()) throw Cancelled();
      pool_.returned_.wait_for(lock, std::chrono::milliseconds(100));
    }
    worker_ = std::move(pool_.idle_.back());
    pool_.idle_.pop_back();
  }

  ~Loan() {
    const std::lock_guard lock(pool_.mutex_);
    pool_.idle_.push_back(std::move(worker_));
    pool_.returned_.notify_one();
  }

  Worker* operator->() const { return worker_.get(); }

 private:
  CheckerPool& pool_;
  std::unique_ptr<Worker> worker_;
};

CheckerPool::CheckerPool(int size, const JobLimits& limits) : idle_(size) {
  for (auto& worker : idle_) worker = std::make_unique<Worker>(Worker::Role::checking, limits);
  idle_.back()->warm_up();
}

CheckerPool::~CheckerPool() = default;

std::vector<std::string> CheckerPool::check(const v1::Problem& problem,
                                            const v1::JobOptions& options,
                                            const std::function<bool()>& still_wanted) {
  const worker::Report report = Loan(*this, still_wanted)->run(problem, options, still_wanted);
  if (report.has_checked()) {
    return {report.checked().warnings().begin(), report.checked().warnings().end()};
  }

  const v1::JobError& error = report.error();
  if (error.has_fault()) throw from_fault(error.fault());
  if (error.reason().ends_with("_LIMIT")) throw Refusal(Refusal::over_limit, error.message());
  throw std::runtime_error("the problem could not be checked: " + error.message());
}

}  // namespace denkai::server
