#include "client/write/phasors.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <optional>

#include "core/constants.h"

namespace denkai::client {
namespace {

std::optional<double> error_of(const v1::OutputValue& output, double factor) {
  return output.has_error() ? std::optional(factor * output.error()) : std::nullopt;
}

std::string phase_text(std::complex<double> value, double error) {
  const double magnitude = std::abs(value);
  if (!(magnitude > 2 * error)) return {};
  constexpr double degrees = 180 / pi;
  const double doubt = std::max(std::asin(error / magnitude) * degrees, 1e-3);
  const int decimals = std::clamp(-static_cast<int>(std::floor(std::log10(doubt))), 0, 3);
  const double step = std::pow(10.0, -decimals);
  const double count = std::round(std::arg(value) * degrees / step);
  return fmt::format(" ∠ {:.{}f}°", count == 0 ? 0 : count * step, decimals);  // never "-0"
}

}  // namespace

v1::Physics timed_as(const v1::Problem& problem) {
  return problem.has_frequency() ? v1::PHYSICS_EDDY : problem.physics();
}

Timing timing_of(const v1::OutputValue& output, v1::Physics physics) {
  const std::string& unit = output.unit();
  if (!output.imag().empty()) return unit == "Ohm" ? Timing::steady : Timing::peak;
  if (physics != v1::PHYSICS_EDDY || output.value_case() == v1::OutputValue::VALUE_NOT_SET) {
    return Timing::steady;
  }
  if (unit == "J" || unit == "W" || unit == "N" || unit == "N m") return Timing::time_average;
  return unit == "A/m" || unit == "V/m" ? Timing::peak : Timing::steady;
}

std::vector<double> real_parts(const v1::OutputValue& output) {
  if (output.has_scalar()) return {output.scalar()};
  const auto* values = &output.vector().values();
  if (output.has_matrix()) values = &output.matrix().values();
  if (output.has_table()) values = &output.table().values();
  return {values->begin(), values->end()};
}

Figures complex_figures(const v1::OutputValue& output) {
  std::vector<double> parts = real_parts(output);
  const std::size_t count = parts.size();
  parts.insert(parts.end(), output.imag().begin(), output.imag().end());
  Figures figures = to_figures(parts, error_of(output, 1), output.unit());
  for (std::size_t i = 0; i < count; ++i) {
    const std::string& imag = figures.values.at(count + i);
    figures.values[i] +=
        imag.starts_with('-') ? fmt::format(" - {}j", imag.substr(1)) : fmt::format(" + {}j", imag);
  }
  figures.values.resize(count);
  if (count == 1) figures.values[0] = fmt::format("({})", figures.values[0]);
  return figures;
}

std::string polar_text(const v1::OutputValue& output) {
  std::vector<std::complex<double>> values;
  std::vector<double> magnitudes;
  for (const double real : real_parts(output)) {
    values.emplace_back(real, output.imag().at(static_cast<int>(values.size())));
    magnitudes.push_back(std::abs(values.back()));
  }
  const std::optional<double> error = error_of(output, std::numbers::sqrt2);
  Figures figures = to_figures(magnitudes, error, output.unit());
  if (values.size() == 1) return figures.value_text() + phase_text(values[0], error.value_or(0));
  for (std::size_t i = 0; i < values.size(); ++i) {
    figures.values[i] += phase_text(values[i], error.value_or(0));
  }
  return figures.value_text();
}

}  // namespace denkai::client
