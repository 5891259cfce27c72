#include "core/model/expression.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

namespace denkai::model {
namespace {

double sign(double a) {
  if (a == 0 || std::isnan(a)) return a;
  return a > 0 ? 1 : -1;
}

/// A number that is constant on each smooth piece of the operation; none if it is all one piece.
std::optional<double> piece(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::abs:
    case Operation::sign:
    case Operation::atan2: return a < 0 ? 1 : 0;
    case Operation::min:
    case Operation::max: return a < b ? 1 : 0;
    case Operation::floor:
    case Operation::ceil: return calculate(operation, a) + 0.0;  // -0 + 0 is +0
    default: return std::nullopt;
  }
}

}  // namespace

double calculate(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::number:
    case Operation::variable: return a;
    case Operation::negate: return -a;
    case Operation::sqrt: return std::sqrt(a);
    case Operation::exp: return std::exp(a);
    case Operation::ln: return std::log(a);
    case Operation::log10: return std::log10(a);
    case Operation::abs: return std::abs(a);
    case Operation::sin: return std::sin(a);
    case Operation::cos: return std::cos(a);
    case Operation::tan: return std::tan(a);
    case Operation::asin: return std::asin(a);
    case Operation::acos: return std::acos(a);
    case Operation::atan: return std::atan(a);
    case Operation::sinh: return std::sinh(a);
    case Operation::cosh: return std::cosh(a);
    case Operation::tanh: return std::tanh(a);
    case Operation::asinh: return std::asinh(a);
    case Operation::acosh: return std::acosh(a);
    case Operation::atanh: return std::atanh(a);
    case Operation::floor: return std::floor(a);
    case Operation::ceil: return std::ceil(a);
    case Operation::sign: return sign(a);
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    // The library's versions of these three can drop a NaN.
    case Operation::power: return std::isunordered(a, b) ? a + b : std::pow(a, b);
    case Operation::min: return std::isunordered(a, b) ? a + b : std::min(a, b);
    case Operation::max: return std::isunordered(a, b) ? a + b : std::max(a, b);
    case Operation::atan2: return std::atan2(a + 0.0, b);  // -0 is on the cut's upper side too
    case Operation::hypot: return std::hypot(a, b);
  }
  return a;
}

double Expression::evaluate(std::span<const double> values) const {
  return run_program(program_, values, std::identity{}, calculate);
}

std::uint64_t Expression::branch(std::span<const double> values) const {
  std::uint64_t hash = 0;
  run_program(program_, values, std::identity{}, [&](Operation operation, double a, double b) {
    if (const auto taken = piece(operation, a, b)) {
      hash = (hash ^ std::bit_cast<std::uint64_t>(*taken)) * 0x9e3779b97f4a7c15U + 1;
      hash ^= hash >> 32U;
    }
    return calculate(operation, a, b);
  });
  return hash;
}

bool Expression::uses(std::size_t variable) const {
  return std::ranges::any_of(program_, [&](const Instruction& instruction) {
    return instruction.operation == Operation::variable && instruction.variable == variable;
  });
}

}  // namespace denkai::model
