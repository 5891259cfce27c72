#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "core/errors.h"

namespace denkai {

void Crew::check() const {
  if (stop.stop_requested()) throw Cancelled();
}

void Crew::share(int count, const std::function<void(int, int)>& work, int range) const {
  const int least_per_thread = 8 * range;
  const Crew few{std::min(threads, count / least_per_thread), stop};
  few.each((count + range - 1) / range,
           [&](int i) { work(i * range, std::min((i + 1) * range, count)); });
}

void Crew::each(int count, const std::function<void(int)>& task) const {
  if (count <= 0) return;
  const int workers = std::clamp(threads, 1, count);
  std::atomic<int> taken = workers;
  // Tasks start in order, so the first that fails is the one that would on a single thread.
  std::mutex mutex;
  std::map<int, std::exception_ptr> failures;
  const auto take_tasks = [&](int first) {
    for (int i = first; i < count; i = taken++) {
      try {
        check();
        task(i);
      } catch (...) {
        taken = count;
        const std::scoped_lock lock(mutex);
        failures[i] = std::current_exception();
      }
    }
  };
  {
    std::vector<std::jthread> others;
    for (int i = 0; i + 1 < workers; ++i) others.emplace_back(take_tasks, i);
    take_tasks(workers - 1);
  }
  if (!failures.empty()) std::rethrow_exception(failures.begin()->second);
}

}  // namespace denkai
