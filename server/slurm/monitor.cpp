#include "server/slurm/monitor.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "server/common/pause.h"
#include "server/log/log.h"

namespace denkai::server::slurm {

Monitor::Monitor(const Cluster& cluster, std::chrono::duration<double> interval)
    : cluster_(cluster), interval_(interval), thread_(std::bind_front(&Monitor::poll, this)) {}

std::shared_ptr<const Listing> Monitor::listing_since(Clock::time_point time) {
  const std::lock_guard lock(mutex_);
  if (begun_ > time) return listing_;
  wanted_since_ = std::max(wanted_since_, time);
  asked_.notify_one();
  return nullptr;
}

void Monitor::poll(const std::stop_token& stop) {
  for (bool answering = true; !stop.stop_requested(); pause(interval_, stop)) {
    std::unique_lock lock(mutex_);
    if (!asked_.wait(lock, stop, [&] { return wanted_since_ >= begun_; })) return;
    lock.unlock();
    try {
      const Clock::time_point begun = Clock::now();
      auto listing = std::make_shared<const Listing>(cluster_.list(stop));
      if (!std::exchange(answering, true)) log::info("Slurm answers again");
      lock.lock();
      begun_ = begun;
      listing_ = std::move(listing);
    } catch (const Unavailable& error) {
      if (std::exchange(answering, false) && !stop.stop_requested()) {
        log::warning(fmt::format("Slurm does not answer; its jobs go on: {}", error.what()));
      }
    }
  }
}

}  // namespace denkai::server::slurm
