#pragma once

#include <stop_token>
#include <thread>

namespace denkai::client {

/// While it lives, turns the first SIGINT or SIGTERM into a stop request. A second one ends the
/// process at once. Only one may live at a time.
class Interrupt {
 public:
  Interrupt();
  Interrupt(const Interrupt&) = delete;
  Interrupt& operator=(const Interrupt&) = delete;
  ~Interrupt();

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }

  /// If a signal came, ends the process by it, so that a shell's loop or script stops too.
  static void pass_on();

 private:
  std::stop_source source_;
  std::thread relay_;
};

}  // namespace denkai::client
