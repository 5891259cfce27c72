#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace denkai::client {

/// One line on standard error that says what is going on and for how long, and is wiped at the
/// end. Draws nothing, and starts no thread, unless standard error is a terminal.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  [[nodiscard]] bool is_live() const { return ticker_.joinable(); }

  void show(std::string_view status);

  /// Prints a line that stays, on a terminal or not.
  void note(std::string_view line);

 private:
  void draw() const;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable_any pause_;
  std::string status_;
  std::jthread ticker_;
};

}  // namespace denkai::client
