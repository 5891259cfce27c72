#pragma once

namespace denkai::server {

/// The daemon starts a worker as `denkaid worker`, with a socket on this descriptor.
inline constexpr const char* worker_command = "worker";
inline constexpr int worker_socket = 3;

/// The whole life of a worker process: does the tasks that arrive on its socket, one at a time.
/// The process ends as soon as the daemon's end of the socket closes, even in mid-task.
///
/// Throws std::runtime_error if it was started without the socket.
[[noreturn]] void serve_as_worker();

}  // namespace denkai::server
