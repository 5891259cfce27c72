#include "server/workers/channel.h"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace denkai::server {
namespace {

/// Precedes each message, in the machine's byte order.
using Length = std::uint32_t;

/// Far above any real message; keeps a broken worker from exhausting the daemon's memory.
constexpr Length max_length = 256 << 20;

constexpr int watchdog_milliseconds = 50;
constexpr int forever = -1;

/// The bytes that a send or a receive moved.
std::size_t moved(ssize_t outcome) {
  if (outcome > 0) return outcome;
  if (outcome < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
  throw ChannelClosed();
}

}  // namespace

void Channel::send(const google::protobuf::MessageLite& message, const Watchdog& watchdog) const {
  std::string frame(sizeof(Length), '\0');
  message.AppendToString(&frame);
  const Length length = frame.size() - sizeof(Length);
  std::memcpy(frame.data(), &length, sizeof length);

  for (std::string_view rest = frame; !rest.empty();) {
    wait_for(POLLOUT, watchdog);
    rest.remove_prefix(
        moved(::send(socket_.get(), rest.data(), rest.size(), MSG_DONTWAIT | MSG_NOSIGNAL)));
  }
}

void Channel::receive(google::protobuf::MessageLite& message, const Watchdog& watchdog) const {
  Length length = 0;
  read(reinterpret_cast<char*>(&length), sizeof length, watchdog);
  if (length > max_length) throw ChannelClosed();

  std::string bytes(length, '\0');
  read(bytes.data(), bytes.size(), watchdog);
  if (!message.ParseFromString(bytes)) throw ChannelClosed();
}

bool Channel::is_closed() const { return poll_for(POLLRDHUP, 0); }

void Channel::wait_until_closed() const { wait_for(POLLRDHUP, {}); }

void Channel::read(char* data, std::size_t size, const Watchdog& watchdog) const {
  for (std::size_t done = 0; done < size;) {
    wait_for(POLLIN, watchdog);
    done += moved(recv(socket_.get(), data + done, size - done, MSG_DONTWAIT));
  }
}

void Channel::wait_for(short event, const Watchdog& watchdog) const {
  do {
    if (watchdog) watchdog();
  } while (!poll_for(event, watchdog ? watchdog_milliseconds : forever));
}

bool Channel::poll_for(short event, int milliseconds) const {
  pollfd request{.fd = socket_.get(), .events = event};
  return poll(&request, 1, milliseconds) > 0;
}

}  // namespace denkai::server
