#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>

#include "server/workers/channel.h"

namespace denkai::server {

/// A child process that runs this same program as a worker. It is killed with this object.
class WorkerProcess {
 public:
  /// Throws std::system_error.
  WorkerProcess();
  WorkerProcess(const WorkerProcess&) = delete;
  WorkerProcess& operator=(const WorkerProcess&) = delete;
  ~WorkerProcess();

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] const Channel& channel() const { return channel_; }
  [[nodiscard]] std::uint64_t resident_bytes() const;

  /// Kills the process unless it has ended, and says how it did: "exited with status 1".
  std::string end();

 private:
  int kill_and_reap() noexcept;

  Channel channel_{FileDescriptor()};
  pid_t id_ = 0;
};

}  // namespace denkai::server
