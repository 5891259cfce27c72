#include "client/draw/captions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "client/write/engineering.h"
#include "core/constants.h"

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
  std::string physics = overview.conduction ? "Steady current" : "Electrostatic";
  if (overview.magnetic) physics = "Magnetostatic";
  if (overview.harmonic()) {
    physics = (overview.magnetic ? "Eddy currents at " : "Alternating current at ") +
              quantity_text(overview.frequency, "Hz");
  }
  const char* flat = overview.axisymmetric ? "axisymmetric" : "planar";
  return fmt::format("{}, {}{}", physics, overview.in_3d ? "3D" : flat,
                     overview.applied_field ? ", in open space" : "");
}

std::string levels_text(std::span<const double> levels, const post::Overview& overview) {
  if (levels.empty()) return "";
  std::string line = "Equipotential";
  std::string unit = "V";
  if (overview.magnetic && overview.in_3d) {
    line = "Contour";
    unit = "T of |B|";
  } else if (overview.magnetic) {
    line = "Flux line";
    unit = overview.axisymmetric ? "Wb of rA" : "Wb/m of A";
  }
  if (levels.size() == 1) return line + " at " + quantity_text(levels[0], unit);
  const double step = levels[1] - levels[0];
  const auto uneven = [&](double a, double b) { return std::abs(b - a - step) > 1e-6 * step; };
  if (levels.size() > 2 && std::ranges::adjacent_find(levels, uneven) == levels.end()) {
    return line + "s every " + quantity_text(step, unit);
  }
  line[0] = static_cast<char>(std::tolower(line[0]));
  return fmt::format("{} {}s from {} to {}", levels.size(), line,
                     quantity_text(levels.front(), unit.substr(0, unit.find(' '))),
                     quantity_text(levels.back(), unit));
}

std::string vector_text(geometry::Vec3 vector, const std::string& unit,
                        const post::Overview& overview) {
  const std::array components{vector.x, vector.y, vector.z};
  return to_figures(std::span(components).first(overview.in_3d ? 3 : 2), {}, unit).value_text();
}

std::string applied_field_text(const post::Overview& overview) {
  const geometry::Vec3 field = overview.applied_field.value();
  if (field == geometry::Vec3{}) return "none";
  return vector_text(field, overview.magnetic ? "T" : "V/m", overview) +
         (overview.harmonic() ? " peak" : "");
}

std::string drive_text(const post::Overview::Coil& coil, const post::Overview& overview) {
  std::string text = quantity_text(coil.drive, coil.unit);
  if (overview.harmonic()) text += " peak";
  if (coil.phase != 0) text += fmt::format(" ∠ {:g}°", coil.phase * 180 / pi);
  return text;
}

std::string condition_text(const post::Overview::Condition& condition) {
  if (!condition.expression.empty()) return condition.expression + " " + typeset(condition.unit);
  if (condition.quantity == "flux") return condition.word + " flux";
  if (!condition.word.empty()) return condition.quantity + " with " + condition.word;
  if (!condition.value) return condition.quantity;
  std::string value = quantity_text(*condition.value, condition.unit);
  if (condition.phase != 0) value += fmt::format(" ∠ {:g}°", condition.phase * 180 / pi);
  return condition.quantity == "charge" ? "floating, " + value : value;
}

std::string label_text(const post::Overview::Label& label, const post::Overview& overview) {
  if (label.condition < 0 || label.repeated) return label.text;
  return label.text + ": " + condition_text(overview.conditions[label.condition]);
}

}  // namespace denkai::client
