#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/end_to_end/support/scratch_directory.h"

namespace denkai::test {

/// A program's path, then its arguments.
using Command = std::vector<std::string>;

/// "NAME=VALUE" each.
using Variables = std::vector<std::string>;

struct Finished {
  /// The exit status, or 128 plus the signal that ended the process.
  int status = 0;
  std::string out;
  std::string err;
};

/// A child process with no input and its output captured, killed at the end of the scope.
///
/// It has a home directory of its own and inherits no DENKAI* or XDG_* variable, so the settings
/// of whoever runs the tests don't reach it.
class Process {
 public:
  explicit Process(const Command& command, const Variables& variables = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool is_running();
  void send(int signal);

  /// What it has written so far.
  [[nodiscard]] std::string out() const;
  [[nodiscard]] std::string err() const;

  /// Waits for its end.
  Finished wait();

 private:
  ScratchDirectory home_;
  pid_t id_ = 0;
  std::optional<int> status_;
};

/// Runs a command to its end.
Finished run(const Command& command, const Variables& variables = {});

/// Polls until the condition holds. Throws, naming what was awaited, if minutes pass first.
void wait_until(std::string_view what, const std::function<bool()>& condition);

}  // namespace denkai::test
