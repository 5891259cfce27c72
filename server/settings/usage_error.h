#pragma once

#include <stdexcept>
#include <string>

namespace denkai::server {

/// A setting is unknown or has a bad value.
class UsageError : public std::runtime_error {
 public:
  /// The place is where it was given: a flag, a variable, or a position in a file.
  UsageError(const std::string& place, const std::string& message)
      : std::runtime_error(place + ": " + message) {}
};

}  // namespace denkai::server
