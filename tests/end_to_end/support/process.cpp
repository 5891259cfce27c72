#include "tests/end_to_end/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <system_error>
#include <thread>

namespace denkai::test {
namespace {

using namespace std::chrono_literals;

std::vector<char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1, nullptr);
  for (std::size_t i = 0; i < strings.size(); ++i) {
    pointers[i] = const_cast<char*>(strings[i].c_str());
  }
  return pointers;
}

/// Of two variables with one name, a program sees the first.
Variables environment(Variables variables, const std::string& home) {
  variables.push_back("HOME=" + home);
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (!text.starts_with("DENKAI") && !text.starts_with("XDG_") && !text.starts_with("HOME=")) {
      variables.emplace_back(text);
    }
  }
  return variables;
}

}  // namespace

Process::Process(const Command& command, const Variables& variables) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, home_.write("out", "").c_str(), O_WRONLY,
                                   0);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, home_.write("err", "").c_str(), O_WRONLY,
                                   0);
  const int error =
      posix_spawnp(&id_, command.at(0).c_str(), &files, nullptr, c_strings(command).data(),
                   c_strings(environment(variables, home_.path())).data());
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);
  }
}

Process::~Process() {
  if (!is_running()) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

bool Process::is_running() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

void Process::send(int signal) {
  if (is_running()) kill(id_, signal);
}

std::string Process::out() const { return read_file(home_ / "out"); }

std::string Process::err() const { return read_file(home_ / "err"); }

Finished Process::wait() {
  wait_until("the process ends", [&] { return !is_running(); });
  return {.status = *status_, .out = out(), .err = err()};
}

Finished run(const Command& command, const Variables& variables) {
  return Process(command, variables).wait();
}

void wait_until(std::string_view what, const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + 3min;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      throw std::runtime_error("gave up waiting until " + std::string(what));
    }
    std::this_thread::sleep_for(5ms);
  }
}

}  // namespace denkai::test
