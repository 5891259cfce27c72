#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace denkai {

/// Why a problem was refused. Programs see these by name, so none is ever renamed.
enum class Reason {
  missing_field,
  invalid_value,
  duplicate_name,
  unknown_name,
  unknown_material,
  invalid_expression,
  invalid_shape,
  hidden_shape,
  outside_domain,
  not_applicable,
  ill_posed,
  divergent_output,
  limit_exceeded,
};

/// The reason as the API spells it: "UNKNOWN_MATERIAL".
[[nodiscard]] std::string_view reason_name(Reason reason);

/// The problem is wrong, and its author can mend it.
class InputError : public std::runtime_error {
 public:
  InputError(std::string path, Reason reason, const std::string& message)
      : std::runtime_error(message), path_(std::move(path)), reason_(reason) {}

  /// The field of the Problem message at fault: "geometry[2].circle.radius". May be empty.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Reason reason() const { return reason_; }

 private:
  std::string path_;
  Reason reason_;
};

/// A valid problem could not be solved.
class SolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The caller asked the solve to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the job was cancelled") {}
};

}  // namespace denkai
