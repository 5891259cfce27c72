#pragma once

#include <functional>
#include <stop_token>

namespace denkai {

/// The cores that a job may use, and the means to stop it.
struct Crew {
  int threads = 1;
  std::stop_token stop;

  /// Throws Cancelled if a stop was requested.
  void check() const;

  /// Calls `work(first, last)` on ranges that cover [0, count), concurrently where there are enough
  /// to repay starting threads. Rethrows an exception from any of them, or Cancelled.
  void share(int count, const std::function<void(int, int)>& work, int range = 256) const;
  /// The same for tasks, each of which is worth a thread. They are started in order, and of
  /// the first few the caller takes the last, which thus has the use of its heap.
  void each(int count, const std::function<void(int)>& task) const;
};

}  // namespace denkai
