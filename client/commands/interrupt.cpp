#include "client/commands/interrupt.h"

#include <semaphore.h>

#include <atomic>
#include <cerrno>
#include <csignal>

namespace denkai::client {
namespace {

// A handler may do little more than post a semaphore, so a thread makes the stop request.
sem_t wake_relay;
std::atomic<int> received{0};

/// Leaves alone a signal that the parent chose to ignore, as a shell does for `command &`.
void handle_signals(void (*handler)(int)) {
  for (const int signal : {SIGINT, SIGTERM}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

void on_signal(int signal) {
  received = signal;
  handle_signals(SIG_DFL);
  sem_post(&wake_relay);
}

}  // namespace

Interrupt::Interrupt() {
  sem_init(&wake_relay, 0, 0);
  relay_ = std::thread([this] {
    while (sem_wait(&wake_relay) != 0 && errno == EINTR) {
    }
    if (received != 0) source_.request_stop();
  });
  handle_signals(on_signal);
}

Interrupt::~Interrupt() {
  handle_signals(SIG_DFL);
  sem_post(&wake_relay);
  relay_.join();
}

void Interrupt::pass_on() {
  if (received != 0) std::raise(received);
}

}  // namespace denkai::client
