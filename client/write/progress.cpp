#include "client/write/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "client/write/engineering.h"
#include "client/write/terminal.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

constexpr const char* wipe_line = "\r\x1b[K";
constexpr std::chrono::milliseconds tick{100};

bool can_redraw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string(terminal) != "dumb");
}

bool in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void wipe() {
  if (!in_background()) std::fputs(wipe_line, stderr);
}

}  // namespace

ProgressLine::ProgressLine() {
  if (!can_redraw()) return;
  ticker_ = std::jthread([this](const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!pause_.wait_for(lock, stop, tick, [&] { return stop.stop_requested(); })) draw();
  });
}

ProgressLine::~ProgressLine() {
  if (!is_live()) return;
  ticker_.request_stop();
  ticker_.join();
  wipe();
}

void ProgressLine::show(std::string_view status) {
  if (!is_live()) return;
  const std::scoped_lock lock(mutex_);
  status_ = model::printable(status);
  draw();
}

void ProgressLine::note(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  if (is_live()) wipe();
  print_note(line);
}

void ProgressLine::draw() const {
  if (status_.empty() || in_background()) return;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  const std::string line = fmt::format("{:>7}  {}", duration_text(elapsed.count()), status_);
  // A line that wrapped could not be wiped.
  const std::string_view shown = fit_to_width(line, terminal_width() - 1);
  std::fputs(fmt::format("{}{}", wipe_line, shown).c_str(), stderr);
}

}  // namespace denkai::client
