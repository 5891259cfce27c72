#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "core/ascii.h"
#include "core/constants.h"
#include "core/model/expression.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using ascii::is_digit;
using ascii::is_space;

// Each level of nesting keeps at most an argument, a term, a factor and a base waiting.
static_assert(4 * (Expression::max_nesting + 1) <= max_stack_depth);

struct Function {
  std::string_view name;
  Operation operation;
};

constexpr auto functions = std::to_array<Function>({
    {"sqrt", Operation::sqrt},   {"exp", Operation::exp},     {"ln", Operation::ln},
    {"log10", Operation::log10}, {"abs", Operation::abs},     {"min", Operation::min},
    {"max", Operation::max},     {"sin", Operation::sin},     {"cos", Operation::cos},
    {"tan", Operation::tan},     {"asin", Operation::asin},   {"acos", Operation::acos},
    {"atan", Operation::atan},   {"atan2", Operation::atan2}, {"sinh", Operation::sinh},
    {"cosh", Operation::cosh},   {"tanh", Operation::tanh},   {"asinh", Operation::asinh},
    {"acosh", Operation::acosh}, {"atanh", Operation::atanh}, {"hypot", Operation::hypot},
    {"floor", Operation::floor}, {"ceil", Operation::ceil},   {"sign", Operation::sign},
});

struct BuiltIn {
  std::string_view name;
  double value;
};

constexpr auto built_ins = std::to_array<BuiltIn>({{"pi", pi}, {"eps0", eps0}, {"mu0", mu0}});

bool starts_name(char c) {
  return ascii::is_letter(c) || c == '_' || static_cast<unsigned char>(c) >= 0x80;
}
bool continues_name(char c) { return starts_name(c) || is_digit(c) || c == '.'; }

/// Recursive descent, folding constants as it goes:
///   sum = product {("+" | "-") product}      product = factor {("*" | "/") factor}
///   factor = ("+" | "-") factor | operand ["^" factor]
///   operand = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
class Parser {
 public:
  Parser(std::string_view text, const Constants& constants, std::span<const std::string> variables)
      : text_(text), constants_(constants), variables_(variables) {}

  std::vector<Instruction> parse() && {
    if (text_.size() > Expression::max_length) {
      throw ExpressionError(
          0, fmt::format("the expression is over the limit of {} bytes", Expression::max_length));
    }
    if (at_end()) throw ExpressionError(0, "the expression is empty");
    sum();
    if (!at_end()) refuse_rest();
    return std::move(program_);
  }

 private:
  bool at_end() {
    while (position_ < text_.size() && is_space(text_[position_])) ++position_;
    return position_ == text_.size();
  }

  bool take(std::string_view token) {
    if (at_end() || !rest().starts_with(token)) return false;
    position_ += token.size();
    return true;
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(position_); }

  [[noreturn]] void refuse_rest() const {
    const char next = text_[position_];
    std::string message = fmt::format("expected an operator before {}", in_quotes(rest()));
    if (next == ')') message = "this \")\" closes nothing";
    if (next == ',') message = "unexpected \",\". Write decimals with a point, as in 1.5.";
    if (starts_name(next) || next == '(') message += ". Write products with \"*\", as in 2*w.";
    throw ExpressionError(position_, message);
  }

  void close(std::size_t opening) {
    if (take(")")) return;
    if (at_end()) throw ExpressionError(opening, "this \"(\" is never closed");
    refuse_rest();
  }

  void emit(Operation operation) {
    const std::size_t operands = is_binary(operation) ? 2 : 1;
    Instruction& first = program_[program_.size() - operands];
    Instruction& last = program_.back();
    if (first.operation == Operation::number && last.operation == Operation::number) {
      first.number = calculate(operation, first.number, last.number);
      program_.resize(program_.size() - operands + 1);
      return;
    }
    // As x^2, x*x has an enclosure that is never negative.
    if (operation == Operation::multiply && first.operation == Operation::variable &&
        last.operation == Operation::variable && first.variable == last.variable) {
      last = {.number = 2};
      operation = Operation::power;
    }
    program_.push_back({.operation = operation});
  }

  void sum() {
    product();
    for (bool plus = take("+"); plus || take("-"); plus = take("+")) {
      product();
      emit(plus ? Operation::add : Operation::subtract);
    }
  }

  void product() {
    factor();
    for (bool times = take("*"); times || take("/"); times = take("*")) {
      factor();
      emit(times ? Operation::multiply : Operation::divide);
    }
  }

  void factor() {
    if (nesting_++ > Expression::max_nesting) {
      throw ExpressionError(position_, fmt::format("the expression nests more than {} deep",
                                                   Expression::max_nesting));
    }
    if (take("-")) {
      factor();
      emit(Operation::negate);
    } else if (take("+")) {
      factor();
    } else {
      operand();
      if (take("^") || take("**")) {
        factor();
        emit(Operation::power);
      }
    }
    --nesting_;
  }

  void operand() {
    if (at_end()) throw ExpressionError(position_, "the expression ends where a value is due");
    const std::size_t start = position_;
    if (take("(")) {
      sum();
      close(start);
    } else if (starts_name(text_[start])) {
      while (position_ < text_.size() && continues_name(text_[position_])) ++position_;
      const std::string_view word = text_.substr(start, position_ - start);
      take("(") ? call(word, start) : name(word, start);
    } else {
      number();
    }
  }

  void number() {
    double value = 0;
    const char* begin = text_.data() + position_;
    const auto [end, fault] = std::from_chars(begin, text_.data() + text_.size(), value);
    if (fault == std::errc::result_out_of_range) {
      throw ExpressionError(position_, fmt::format("the number {} is out of range",
                                                   in_quotes(std::string_view(begin, end))));
    }
    if (fault != std::errc{}) {
      throw ExpressionError(position_,
                            fmt::format("expected a number or a name at {}", in_quotes(rest())));
    }
    position_ += end - begin;
    program_.push_back({.number = value});
  }

  void name(std::string_view word, std::size_t start) {
    if (const auto variable = std::ranges::find(variables_, word); variable != variables_.end()) {
      program_.push_back({.operation = Operation::variable,
                          .variable = static_cast<std::uint32_t>(variable - variables_.begin())});
    } else if (const auto constant = constants_.find(word); constant != constants_.end()) {
      program_.push_back({.number = constant->second});
    } else if (const auto* built_in = std::ranges::find(built_ins, word, &BuiltIn::name);
               built_in != built_ins.end()) {
      program_.push_back({.number = built_in->value});
    } else if (std::ranges::find(functions, word, &Function::name) != functions.end()) {
      throw ExpressionError(start, fmt::format("\"{0}\" is a function: write {0}(...)", word));
    } else {
      std::vector<std::string> known(variables_.begin(), variables_.end());
      for (const auto& entry : constants_) known.push_back(entry.first);
      for (const BuiltIn& entry : built_ins) known.emplace_back(entry.name);
      throw ExpressionError(
          start, fmt::format("unknown name {}.{}", in_quotes(word), did_you_mean(word, known)));
    }
  }

  static Operation find_function(std::string_view word, std::size_t start) {
    const auto* function = std::ranges::find(functions, word, &Function::name);
    if (function != functions.end()) return function->operation;
    if (word == "log") throw ExpressionError(start, "\"log\" is ambiguous: write ln or log10");
    std::vector<std::string> known;
    known.reserve(functions.size());
    for (const Function& entry : functions) known.emplace_back(entry.name);
    throw ExpressionError(
        start, fmt::format("unknown function {}.{}", in_quotes(word), did_you_mean(word, known)));
  }

  void call(std::string_view word, std::size_t start) {
    const Operation operation = find_function(word, start);
    const bool takes_many = operation == Operation::min || operation == Operation::max;
    const int wanted = is_binary(operation) ? 2 : 1;
    const auto wrong_count = [&] {
      return ExpressionError(start,
                             fmt::format("\"{}\" takes {}{} argument{}", word, wanted,
                                         takes_many ? " or more" : "", wanted > 1 ? "s" : ""));
    };
    const std::size_t opening = position_ - 1;
    int given = 0;
    do {
      if (++given > wanted && !takes_many) throw wrong_count();
      sum();
      if (given >= wanted) emit(operation);
    } while (take(","));
    close(opening);
    if (given < wanted) throw wrong_count();
  }

  std::string_view text_;
  const Constants& constants_;
  std::span<const std::string> variables_;
  std::size_t position_ = 0;
  int nesting_ = 0;
  std::vector<Instruction> program_;
};

}  // namespace

Expression::Expression(std::string_view text, const Constants& constants,
                       std::span<const std::string> variables)
    : program_(Parser(text, constants, variables).parse()) {}

bool is_name(std::string_view text) {
  return !text.empty() && starts_name(text.front()) && std::ranges::all_of(text, continues_name);
}

}  // namespace denkai::model
