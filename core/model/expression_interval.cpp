#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <limits>

#include "core/constants.h"
#include "core/model/expression.h"

namespace denkai::model {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Interval unbounded{-infinity, infinity};

bool is_bounded(Interval a) { return std::isfinite(a.low) && std::isfinite(a.high); }
bool holds_zero(Interval a) { return a.low <= 0 && a.high >= 0; }

/// Whether the interval holds phase + k * period for some whole k.
bool holds_phase(Interval a, double phase, double period) {
  return std::floor((a.high - phase) / period) >= std::ceil((a.low - phase) / period);
}

Interval hull(std::initializer_list<double> values) {
  if (!std::ranges::all_of(values, [](double v) { return std::isfinite(v); })) return unbounded;
  return {std::min(values), std::max(values)};
}

/// Exact where the operation is monotone in each operand.
Interval at_corners(Operation operation, Interval a, Interval b = {}) {
  return hull({calculate(operation, a.low, b.low), calculate(operation, a.low, b.high),
               calculate(operation, a.high, b.low), calculate(operation, a.high, b.high)});
}

Interval magnitude(Interval a) {
  Interval result = at_corners(Operation::abs, a);
  if (holds_zero(a)) result.low = 0;
  return result;
}

Interval wave(Operation operation, Interval a, double crest) {
  Interval result = at_corners(operation, a);
  if (holds_phase(a, crest, 2 * pi)) result.high = 1;
  if (holds_phase(a, crest + pi, 2 * pi)) result.low = -1;
  return result;
}

Interval power(Interval base, Interval exponent) {
  const bool whole = exponent.low == exponent.high && exponent.low == std::floor(exponent.low);
  if ((base.low < 0 && !whole) || (holds_zero(base) && exponent.low < 0)) return unbounded;
  const bool even = whole && std::fmod(exponent.low, 2) == 0;
  return at_corners(Operation::power, even ? magnitude(base) : base, exponent);
}

Interval enclose_step(Operation operation, Interval a, Interval b) {
  if (!is_bounded(a) || !is_bounded(b)) return unbounded;
  switch (operation) {
    case Operation::abs:
    case Operation::cosh:
    case Operation::hypot: return at_corners(operation, magnitude(a), magnitude(b));
    case Operation::sin: return wave(operation, a, pi / 2);
    case Operation::cos: return wave(operation, a, 0);
    case Operation::power: return power(a, b);
    case Operation::tan:
      if (holds_phase(a, pi / 2, pi)) return unbounded;
      break;
    case Operation::divide:
      if (holds_zero(b)) return unbounded;
      break;
    case Operation::atan2:
      if (a.low < 0 && a.high >= 0 && b.low <= 0) return {-pi, pi};
      break;
    default: break;
  }
  return at_corners(operation, a, b);
}

}  // namespace

Interval Expression::enclose(std::span<const Interval> ranges) const {
  const auto point = [](double number) { return Interval{number, number}; };
  const Interval result = run_program(program_, ranges, point, enclose_step);
  return is_bounded(result) ? result : unbounded;
}

}  // namespace denkai::model
