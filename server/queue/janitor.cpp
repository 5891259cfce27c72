#include "server/queue/janitor.h"

#include <fmt/core.h>

#include <algorithm>

#include "server/common/pause.h"
#include "server/log/log.h"

namespace denkai::server {

std::jthread start_janitor(JobQueue& queue, std::optional<std::chrono::seconds> retention) {
  return std::jthread([&queue, retention](const std::stop_token& stop) {
    using Clock = std::chrono::system_clock;
    const std::chrono::seconds minute(60);
    const std::chrono::seconds interval = std::min(retention.value_or(minute), minute);
    for (; !stop.stop_requested(); pause(interval, stop)) {
      try {
        queue.expire(retention ? Clock::now() - *retention : Clock::time_point(), stop);
      } catch (const StoreError& error) {
        log::error(fmt::format("cannot delete old jobs: {}", error.what()));
      }
    }
  });
}

}  // namespace denkai::server
