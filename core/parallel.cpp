#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <future>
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
  std::atomic<int> taken = 0;
  const auto take_tasks = [&] {
    for (int i = taken++; i < count; i = taken++) {
      check();
      task(i);
    }
  };
  std::vector<std::future<void>> others;
  for (int i = 1; i < std::min(threads, count); ++i) {
    others.push_back(std::async(std::launch::async, take_tasks));
  }
  take_tasks();
  for (std::future<void>& other : others) other.get();
}

}  // namespace denkai
