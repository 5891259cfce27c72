#include "server/log/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>
#include <memory>

#include "core/model/spelling.h"

namespace denkai::server::log {
namespace {

std::atomic<Level> lowest_level = Level::info;

/// Never destroyed, since gRPC's threads may log while the process exits.
spdlog::logger& logger() {
  static spdlog::logger* const instance = [] {
    auto* made = new spdlog::logger("denkaid", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made->set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l: %v", spdlog::pattern_time_type::utc);
    made->set_level(spdlog::level::debug);
    return made;
  }();
  return *instance;
}

spdlog::level::level_enum to_spdlog(Level level) {
  switch (level) {
    case Level::debug: return spdlog::level::debug;
    case Level::info: return spdlog::level::info;
    case Level::warning: return spdlog::level::warn;
    case Level::error: break;
  }
  return spdlog::level::err;
}

}  // namespace

void set_level(Level level) { lowest_level = level; }

void write(Level level, std::string_view message) {
  if (level >= lowest_level) logger().log(to_spdlog(level), model::printable(message));
}

void announce(std::string_view message) {
  logger().log(spdlog::level::info, model::printable(message));
}

}  // namespace denkai::server::log
