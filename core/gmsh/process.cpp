#include "core/gmsh/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <string_view>
#include <system_error>
#include <thread>

#include "core/errors.h"
#include "core/gmsh/failure.h"

namespace denkai::gmsh {
namespace {

constexpr int child_socket = 3;
constexpr int poll_milliseconds = 20;
/// A process that is stuck without working is given up after so many times its processor time.
constexpr double patience = 20;

template <class Transfer>
bool transfer_all(void* data, std::size_t size, const Transfer& transfer) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = transfer(static_cast<char*>(data) + done, size - done);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) done += count;
  }
  return true;
}

bool send_message(int socket, Message& message) {
  const auto out = [&](char* data, std::size_t size) {
    return send(socket, data, size, MSG_NOSIGNAL);
  };
  std::size_t size = message.bytes().size();
  return transfer_all(&size, sizeof size, out) && transfer_all(message.bytes().data(), size, out);
}

bool receive_message(int socket, Message& message) {
  const auto in = [&](char* data, std::size_t size) { return recv(socket, data, size, 0); };
  std::size_t size = 0;
  if (!transfer_all(&size, sizeof size, in)) return false;
  message.bytes().resize(size);
  return transfer_all(message.bytes().data(), size, in);
}

/// Leaves it with the socket, and nothing else of its parent's but memory.
void isolate(int socket) {
  dup2(socket, child_socket);
  closefrom(child_socket + 1);
  const int nowhere = open("/dev/null", O_RDWR);
  for (int stream = 0; stream < child_socket; ++stream) dup2(nowhere, stream);
  for (int number = 1; number < NSIG; ++number) {
    // What a terminal or a scheduler sends to all of a job's processes is the parent's to act on.
    const bool parents = number == SIGINT || number == SIGTERM || number == SIGHUP;
    std::ignore = std::signal(number, parents ? SIG_IGN : SIG_DFL);
  }
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::thread([] {
    pollfd hangup{child_socket, POLLRDHUP, 0};
    while (poll(&hangup, 1, -1) < 0) {
    }
    _exit(0);
  }).detach();
}

/// Its last byte tells whether it is an answer or a failure.
Message reply_to(Message& question, const Process::Answer& answer) {
  try {
    Message reply = answer(question);
    reply.put(true);
    return reply;
  } catch (const std::exception& error) {
    const auto* const failure = dynamic_cast<const Failure*>(&error);
    const std::string_view text = error.what();
    return Message::of(std::vector(text.begin(), text.end()),
                       failure != nullptr ? failure->where() : std::nullopt, false);
  }
}

[[noreturn]] void serve(int socket, const Process::Answer& answer) noexcept {
  isolate(socket);
  for (Message question; receive_message(child_socket, question); question = {}) {
    Message reply = reply_to(question, answer);
    send_message(child_socket, reply);
  }
  _exit(0);
}

double seconds_on(clockid_t clock) {
  timespec time{};
  if (clock_gettime(clock, &time) != 0) return 0;
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

double processor_seconds(pid_t id) {
  clockid_t clock{};
  return clock_getcpuclockid(id, &clock) == 0 ? seconds_on(clock) : 0;
}

double& seconds_awaited() {
  thread_local double seconds = 0;
  return seconds;
}

[[noreturn]] void refuse_start(int error) {
  throw SolveError(fmt::format("cannot start a process for meshing: {}",
                               std::generic_category().message(error)));
}

}  // namespace

double seconds_spent() { return seconds_on(CLOCK_THREAD_CPUTIME_ID) + seconds_awaited(); }

Process::Process(const Answer& answer) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) refuse_start(errno);
  id_ = fork();
  if (id_ == 0) {
    close(ends[0]);
    serve(ends[1], answer);
  }
  const int error = errno;
  close(ends[1]);
  socket_ = ends[0];
  if (id_ < 0) {
    close(socket_);
    refuse_start(error);
  }
}

Process::~Process() {
  end();
  close(socket_);
}

int Process::end() {
  int status = 0;
  if (id_ > 0) {
    kill(id_, SIGKILL);
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
  }
  return status;
}

void Process::await(double seconds, const std::stop_token& stop) {
  const double start = processor_seconds(id_);
  const double before = seconds_awaited();
  pollfd reply{socket_, POLLIN, 0};
  for (double waited = 0; poll(&reply, 1, poll_milliseconds) <= 0;) {
    waited += poll_milliseconds / 1000.0;
    if (stop.stop_requested()) {
      end();
      throw Cancelled();
    }
    const double used = std::max(processor_seconds(id_) - start, 0.0);
    seconds_awaited() = before + used;
    if (used > seconds || waited > patience * seconds) {
      end();
      throw Failure(fmt::format("Gmsh did not finish in {:.2g} s", seconds));
    }
  }
}

Message Process::ask(Message question, double seconds, const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
  if (send_message(socket_, question)) await(seconds, stop);
  Message reply;
  if (!receive_message(socket_, reply)) {
    const int status = end();
    throw Failure(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL
                      ? "Gmsh was killed, perhaps for lack of memory"
                      : "Gmsh crashed");
  }
  const bool answered = reply.bytes().back() != 0;
  reply.bytes().pop_back();
  if (answered) return reply;
  const std::vector<char> text = reply.take_list<char>();
  throw Failure({text.begin(), text.end()}, reply.take<std::optional<geometry::Vec3>>());
}

}  // namespace denkai::gmsh
