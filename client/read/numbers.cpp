#include "client/read/numbers.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>

#include "client/read/unicode.h"
#include "core/constants.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {
namespace {

using model::in_quotes;

constexpr std::string_view spaces = " \t\n";

bool starts_unit(unsigned char c) { return std::isalpha(c) != 0 || c == '%' || c >= 0x80; }
bool ends_operand(unsigned char c) {
  return std::isalnum(c) != 0 || c == ')' || c == '.' || c == '_' || c >= 0x80;
}

std::string_view trim_end(std::string_view text) {
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

/// Where the unit starts, or the text's size. Expressions have no implied products, so a word that
/// follows a whole operand can only be a unit: "h" is one in "2 h", and is not in "2 - h".
std::size_t find_unit(std::string_view text, const model::Constants& parameters) {
  double literal = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), literal).ptr;
  const std::string_view suffix = text.substr(end - text.data());
  const bool has_literal = end != text.data() && !starts_unit(text.front());  // not "inf" or "nan"
  if (has_literal && !suffix.empty() && starts_unit(suffix.front()) &&
      !parameters.contains(suffix) && parse_unit(suffix)) {
    return end - text.data();  // "5mm"
  }
  for (std::size_t gap = text.find_first_of(spaces, 1); gap < text.size();) {
    const std::size_t word = text.find_first_not_of(spaces, gap);
    if (word == std::string_view::npos) break;
    if (ends_operand(text[gap - 1]) && starts_unit(text[word])) return word;
    gap = text.find_first_of(spaces, word);
  }
  return text.size();
}

double finite(const Node& node, double value) {
  if (std::isfinite(value)) return value;
  throw Mistake(node.place, fmt::format("{} is {}", in_quotes(node.text),
                                        std::isnan(value) ? "undefined" : "infinite"));
}

}  // namespace

struct Numbers::Quantity {
  std::string_view expression_text;
  std::string_view unit_text;
  std::size_t unit_offset = 0;
  std::optional<Unit> unit;
  std::optional<model::Expression> expression;
  /// Holds the texts, if the job has them in full-width characters.
  std::shared_ptr<const Node> narrowed;
};

Numbers::Quantity Numbers::parse(const Node& node, std::string_view wanted,
                                 std::span<const std::string> variables) const {
  const std::string_view text = trim_end(node.as_text(wanted));
  const auto is_kept = [&](const auto& parameter) {
    return text.find(parameter.first) != text.npos && is_full_width(parameter.first);
  };
  if (is_full_width(text) && std::ranges::none_of(parameters_, is_kept)) {
    auto narrowed = std::make_shared<Node>(node);
    narrowed->text = half_width(text);
    Quantity quantity = parse(*narrowed, wanted, variables);
    quantity.unit_offset = 0;
    quantity.narrowed = std::move(narrowed);
    return quantity;
  }
  const std::size_t split =
      text.size() > model::Expression::max_length ? text.size() : find_unit(text, parameters_);
  Quantity quantity{trim_end(text.substr(0, split)), text.substr(split), split};
  if (!quantity.unit_text.empty()) {
    quantity.unit = parse_unit(quantity.unit_text);
    if (!quantity.unit) {
      std::string hint = product_hint(quantity);
      if (hint.empty() && quantity.unit_text.ends_with("rms")) {
        hint = "\nAmplitudes are peak values. For 10 A rms, write \"10*sqrt(2) A\".";
      } else if (hint.empty()) {
        hint =
            "\nA number has one unit, at its end, as in \"w/2 + 1 mm\" or \"5 mA/cm2\". "
            "Case matters.";
      }
      throw Mistake(node.inside(split),
                    fmt::format("unknown unit {}{}", in_quotes(quantity.unit_text), hint));
    }
  }
  try {
    quantity.expression.emplace(quantity.expression_text, parameters_, variables);
  } catch (const model::ExpressionError& error) {
    throw Mistake(node.inside(error.offset()), error.what());
  }
  return quantity;
}

std::string Numbers::product_hint(const Quantity& quantity) const {
  if (!parameters_.contains(quantity.unit_text)) return {};
  return fmt::format("\nTo multiply by the parameter, write \"*{}\".", quantity.unit_text);
}

double Numbers::default_scale(const Dimension& dimension) const {
  if (dimension == measure::length.dimension) return length_unit_;
  return dimension == measure::angle.dimension ? pi / 180 : 1;
}

double Numbers::scale(const Node& node, const Quantity& quantity, const Measure& measure) const {
  if (!quantity.unit) return default_scale(measure.dimension);
  if (quantity.unit->dimension == measure.dimension) return quantity.unit->scale;
  std::string hint = product_hint(quantity);
  if (hint.empty() && !measure.usual_units.empty()) {
    hint = fmt::format("\nUse a unit such as {}.", measure.usual_units);
  }
  throw Mistake(node.inside(quantity.unit_offset),
                fmt::format("expected {}, but the unit {} has another dimension{}", measure.name,
                            in_quotes(quantity.unit_text), hint));
}

Numbers Numbers::in_plane(std::string first, std::string second) const {
  Numbers flat = *this;
  flat.coordinates_ = {std::move(first), std::move(second)};
  flat.inside_solid_ = true;
  return flat;
}

void Numbers::define_parameters(const Node& map, const model::Constants& swept) {
  const std::span<const Node> entries = map.as_map("a map of names to numbers");
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Node& entry = entries[i];
    if (!model::is_name(entry.key)) {
      throw Mistake(entry.key_place,
                    fmt::format("{} cannot name a parameter\nUse letters, digits and \"_\", and "
                                "start with a letter.",
                                in_quotes(entry.key)));
    }
    try {
      const auto given = swept.find(entry.key);
      define(entry.key, given != swept.end() ? given->second : plain(entry).value);
    } catch (const Mistake& mistake) {
      for (const Node& later : entries.subspan(i)) {
        if (!std::string_view(mistake.what()).starts_with("unknown name " + in_quotes(later.key))) {
          continue;
        }
        throw Mistake(mistake.place(), fmt::format("{} is not defined yet\nA parameter may use "
                                                   "only those before it.",
                                                   in_quotes(later.key)));
      }
      throw;
    }
  }
}

Numbers::Plain Numbers::plain(const Node& node) const {
  const Quantity quantity = parse(node, "a number");
  const double value = quantity.expression->evaluate();
  if (!quantity.unit) return {finite(node, value)};
  const auto& [size, dimension] = *quantity.unit;
  return {finite(node, value * (size / default_scale(dimension))), dimension};
}

double Numbers::number(const Node& node, const Measure& measure) const {
  const Quantity quantity = parse(node, measure.name);
  return finite(node, quantity.expression->evaluate() * scale(node, quantity, measure));
}

std::uint32_t Numbers::count(const Node& node) const {
  constexpr auto largest = std::numeric_limits<std::uint32_t>::max();
  const double value = number(node, {{}, "a whole number", ""});
  const double whole = std::round(value);
  // Leaves room for rounding, as in 0.3/0.1.
  if (whole < 0 || std::abs(value - whole) > 1e-12 * whole) node.refuse("a whole number from 0 up");
  if (whole > largest) node.refuse(fmt::format("a number up to {}", largest));
  return static_cast<std::uint32_t>(whole);
}

v1::Vector Numbers::vector(const Node& node, const Measure& measure) const {
  if (!node.is_list() || node.children.size() != coordinates_.size()) {
    std::string_view hint;
    if (node.is_list() && node.children.size() == 3) {
      hint = inside_solid_ ? "This shape is drawn in a plane, and then made solid."
                           : R"(Three need "space: 3d".)";
    }
    node.refuse(
        fmt::format("{} numbers [{}]", in_3d() ? "three" : "two", fmt::join(coordinates_, ", ")),
        hint);
  }
  v1::Vector result;
  result.set_x(number(node.children[0], measure));
  result.set_y(number(node.children[1], measure));
  if (in_3d()) result.set_z(number(node.children[2], measure));
  return result;
}

v1::BoundaryValue Numbers::boundary_value(const Node& node, const Measure& measure) const {
  const Quantity quantity = parse(node, measure.name, coordinates_);
  bool varies = false;
  for (std::size_t i = 0; i < coordinates_.size(); ++i) {
    if (!quantity.expression->uses(i)) continue;
    varies = true;
    if (parameters_.contains(coordinates_[i])) {
      throw Mistake(node.place, fmt::format("\"{}\" is both a coordinate and a parameter here\n"
                                            "Rename the parameter.",
                                            coordinates_[i]));
    }
  }
  v1::BoundaryValue value;
  if (varies) {
    value.mutable_expression()->set_text(std::string(quantity.expression_text));
    value.mutable_expression()->set_scale(scale(node, quantity, measure));
  } else {
    value.set_constant(number(node, measure));
  }
  return value;
}

}  // namespace denkai::client
