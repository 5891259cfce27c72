#include "server/workers/worker_process.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <system_error>

#include "server/workers/worker_main.h"

namespace denkai::server {
namespace {

[[noreturn]] void fail(int error) {
  throw std::system_error(error, std::generic_category(), "cannot start a worker");
}

pid_t spawn_worker(const FileDescriptor& socket) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, socket.get(), worker_socket);
  posix_spawn_file_actions_addclosefrom_np(&files, worker_socket + 1);

  // A process group of its own keeps a terminal's Ctrl-C from failing the job. The daemon blocks
  // some signals, and a worker should not inherit that.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);

  // This path names the running program even after an upgrade has replaced its file.
  const char* const program = "/proc/self/exe";
  const std::array<const char*, 3> arguments = {"denkaid", worker_command, nullptr};
  pid_t id = 0;
  const int error = posix_spawn(&id, program, &files, &attributes,
                                const_cast<char* const*>(arguments.data()), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) fail(error);
  return id;
}

}  // namespace

WorkerProcess::WorkerProcess() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail(errno);
  channel_ = Channel(FileDescriptor(ends[0]));
  id_ = spawn_worker(FileDescriptor(ends[1]));
}

WorkerProcess::~WorkerProcess() { kill_and_reap(); }

std::uint64_t WorkerProcess::resident_bytes() const {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id_)) >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

std::string WorkerProcess::end() {
  const int status = kill_and_reap();
  if (WIFEXITED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  if (signal == SIGKILL) return "was killed (signal 9), perhaps for lack of memory";
  const char* const description = sigdescr_np(signal);
  return fmt::format("was ended by signal {} ({})", signal, description ? description : "unnamed");
}

int WorkerProcess::kill_and_reap() noexcept {
  int status = 0;
  if (id_ > 0) {
    kill(id_, SIGKILL);
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
  }
  return status;
}

}  // namespace denkai::server
