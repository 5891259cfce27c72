#pragma once

#include <string>
#include <string_view>

namespace denkai::server {

/// Where a daemon listens: a host and a port, or a Unix socket.
struct Address {
  /// A name, an IPv4 address, or an IPv6 address without its brackets.
  std::string host;
  int port = 0;
  /// Empty for TCP.
  std::string socket_path;

  /// Reads "host:port", "[IPv6]:port" or "unix:PATH". Throws std::invalid_argument.
  [[nodiscard]] static Address parse(std::string_view text);

  /// In the form that `parse` reads.
  [[nodiscard]] std::string text() const;

  /// The socket as gRPC names it: a URI, in which '?', '#' and '%' would not stand for themselves.
  [[nodiscard]] std::string socket_uri() const;
};

}  // namespace denkai::server
