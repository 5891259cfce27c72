#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/expression_program.h"

namespace denkai::model {

struct Interval {
  double low = 0;
  double high = 0;
};

class ExpressionError : public std::runtime_error {
 public:
  ExpressionError(std::size_t offset, const std::string& message)
      : std::runtime_error(message), offset_(offset) {}

  /// Bytes from the start of the text to the fault.
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

using Constants = std::map<std::string, double, std::less<>>;

/// Arithmetic of bounded size on numbers, constants and variables. Evaluation is thread-safe.
class Expression {
 public:
  static constexpr std::size_t max_length = 4096;
  static constexpr int max_nesting = 50;

  /// A variable hides a constant of the same name. Names may contain dots, as in "line.Z0".
  /// Throws ExpressionError.
  Expression(std::string_view text, const Constants& constants,
             std::span<const std::string> variables = {});

  /// `values` are the variables', in their order. NaN or infinite where the text is undefined.
  [[nodiscard]] double evaluate(std::span<const double> values = {}) const;

  /// Encloses, to within rounding, every value taken while each variable stays in its range. Both
  /// ends are infinite where the text may be undefined or unbounded there.
  [[nodiscard]] Interval enclose(std::span<const Interval> ranges) const;

  /// Identifies the branches that `abs`, `min` and the like take. Between two points that differ
  /// in it lies a kink or a jump; for `atan2`, the line that holds its jump.
  [[nodiscard]] std::uint64_t branch(std::span<const double> values) const;

  [[nodiscard]] bool uses(std::size_t variable) const;

 private:
  std::vector<Instruction> program_;
};

/// Whether an expression could refer to something by this name.
[[nodiscard]] bool is_name(std::string_view text);

}  // namespace denkai::model
