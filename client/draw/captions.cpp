#include "client/draw/captions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "client/write/engineering.h"

namespace denkai::client {
namespace {

std::string typeset(const std::string& unit) {
  return unit.ends_with("m2") ? unit.substr(0, unit.size() - 1) + "²" : unit;
}

}  // namespace

std::string quantity_text(double value, const std::string& unit) {
  return to_figures(std::array{value}, std::nullopt, typeset(unit)).value_text();
}

std::string kind_of_job(const post::Overview& overview) {
  return fmt::format("{}, {}{}", overview.conduction ? "Steady current" : "Electrostatic",
                     overview.axisymmetric ? "axisymmetric" : "planar",
                     overview.applied_field ? ", in open space" : "");
}

std::string levels_text(std::span<const double> levels) {
  if (levels.empty()) return "";
  if (levels.size() == 1) return "Equipotential at " + quantity_text(levels[0], "V");
  const double step = levels[1] - levels[0];
  const auto uneven = [&](double a, double b) { return std::abs(b - a - step) > 1e-6 * step; };
  if (levels.size() > 2 && std::ranges::adjacent_find(levels, uneven) == levels.end()) {
    return "Equipotentials every " + quantity_text(step, "V");
  }
  return fmt::format("{} equipotentials from {} to {}", levels.size(),
                     quantity_text(levels.front(), "V"), quantity_text(levels.back(), "V"));
}

std::string condition_text(const post::Overview::Condition& condition) {
  if (!condition.expression.empty()) return condition.expression + " " + typeset(condition.unit);
  if (!condition.value) return condition.quantity;
  const std::string value = quantity_text(*condition.value, condition.unit);
  return condition.quantity == "charge" ? "floating, " + value : value;
}

std::string label_text(const post::Overview::Label& label, const post::Overview& overview) {
  if (label.condition < 0) return label.text;
  return label.text + ": " + condition_text(overview.conditions[label.condition]);
}

}  // namespace denkai::client
