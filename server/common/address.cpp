#include "server/common/address.h"

#include <fmt/core.h>
#include <sys/un.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <stdexcept>

#include "core/model/spelling.h"

namespace denkai::server {
namespace {

constexpr std::string_view socket_prefix = "unix:";

bool is_alphanumeric_or(char c, std::string_view others) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
         others.find(c) != std::string_view::npos;
}

}  // namespace

Address Address::parse(std::string_view text) {
  const auto refusal = [&](std::string_view why) {
    return std::invalid_argument(
        fmt::format("{} is not an address: {}", model::in_quotes(text), why));
  };

  if (text.starts_with(socket_prefix)) {
    std::string_view path = text.substr(socket_prefix.size());
    if (path.starts_with("///")) path.remove_prefix(2);
    constexpr std::size_t longest = sizeof(sockaddr_un::sun_path) - 1;
    if (path.empty() || path.size() > longest) {
      throw refusal(fmt::format("a socket's path must have 1 to {} bytes", longest));
    }
    return {.socket_path = std::string(path)};
  }

  const std::size_t colon = text.rfind(':');
  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  const auto allowed = [&](char c) { return is_alphanumeric_or(c, bracketed ? ":." : ".-_"); };
  if (colon == std::string_view::npos || host.empty() || !std::ranges::all_of(host, allowed)) {
    throw refusal("write host:port or unix:PATH, such as 127.0.0.1:50051");
  }

  int port = -1;
  const auto parsed = std::from_chars(text.begin() + colon + 1, text.end(), port);
  if (parsed.ptr != text.end() || port < 0 || port > 65535) {
    throw refusal("the port must be a number up to 65535");
  }
  return {.host = std::string(host), .port = port};
}

std::string Address::text() const {
  if (!socket_path.empty()) return std::string(socket_prefix) + socket_path;
  if (host.find(':') != std::string::npos) return fmt::format("[{}]:{}", host, port);
  return fmt::format("{}:{}", host, port);
}

std::string Address::socket_uri() const {
  std::string uri(socket_prefix);
  for (const char c : socket_path) {
    uri += is_alphanumeric_or(c, ".-_") ? std::string(1, c)
                                        : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return uri;
}

}  // namespace denkai::server
