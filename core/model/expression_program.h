#pragma once

// The stack machine behind Expression, shared by its parser and its two evaluators.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace denkai::model {

enum class Operation : std::uint8_t {
  number,
  variable,
  // One operand.
  negate,
  sqrt,
  exp,
  ln,
  log10,
  abs,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  floor,
  ceil,
  sign,
  // Two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  atan2,
  hypot,
};

[[nodiscard]] constexpr bool is_binary(Operation operation) { return operation >= Operation::add; }

struct Instruction {
  Operation operation = Operation::number;
  std::uint32_t variable = 0;
  double number = 0;
};

/// An operation of one operand ignores `b`.
[[nodiscard]] double calculate(Operation operation, double a, double b = 0);

inline constexpr std::size_t max_stack_depth = 256;

/// Runs a program in postfix order. `lift(number)` and `step(operation, a, b)` make Values.
template <typename Value, typename Lift, typename Step>
Value run_program(std::span<const Instruction> program, std::span<const Value> variables, Lift lift,
                  Step step) {
  std::array<Value, max_stack_depth> stack;
  stack[0] = Value{};
  std::size_t size = 0;
  for (const Instruction& instruction : program) {
    if (instruction.operation == Operation::number) {
      stack[size++] = lift(instruction.number);
    } else if (instruction.operation == Operation::variable) {
      stack[size++] = variables[instruction.variable];
    } else {
      const Value last = stack[size - 1];
      size -= is_binary(instruction.operation) ? 1 : 0;
      stack[size - 1] = step(instruction.operation, stack[size - 1], last);
    }
  }
  return stack[0];
}

}  // namespace denkai::model
