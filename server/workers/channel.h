#pragma once

#include <google/protobuf/message_lite.h>

#include <functional>
#include <stdexcept>
#include <utility>

#include "server/common/file_descriptor.h"

namespace denkai::server {

/// The other end has gone, or sent something that is no message.
class ChannelClosed : public std::runtime_error {
 public:
  ChannelClosed() : std::runtime_error("the channel is closed") {}
};

/// Whole messages over a stream socket. `send` and `receive` throw ChannelClosed.
class Channel {
 public:
  /// Called before each wait and 20 times a second during it. Gives up by throwing, after which
  /// the channel is of no use. Where it is empty, a call waits for as long as it takes.
  using Watchdog = std::function<void()>;

  explicit Channel(FileDescriptor socket) : socket_(std::move(socket)) {}

  void send(const google::protobuf::MessageLite& message, const Watchdog& watchdog = {}) const;
  void receive(google::protobuf::MessageLite& message, const Watchdog& watchdog = {}) const;

  /// Whether the other end has gone.
  [[nodiscard]] bool is_closed() const;

  /// Waits for that, even while another thread sends or receives.
  void wait_until_closed() const;

 private:
  void read(char* data, std::size_t size, const Watchdog& watchdog) const;
  void wait_for(short event, const Watchdog& watchdog) const;
  [[nodiscard]] bool poll_for(short event, int milliseconds) const;

  FileDescriptor socket_;
};

}  // namespace denkai::server
