#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "client/read/node.h"
#include "client/read/units.h"
#include "core/model/expression.h"

namespace denkai::v1 {
class BoundaryValue;
class Vector;
}  // namespace denkai::v1

namespace denkai::client {

/// What a number stands for.
struct Measure {
  Dimension dimension;
  /// For messages.
  std::string_view name;
  std::string_view usual_units;
};

namespace measure {
inline constexpr Measure ratio{{}, "a plain number", ""};
inline constexpr Measure length{{.metre = 1}, "a length", "m, mm, um or in"};
inline constexpr Measure area{{.metre = 2}, "an area", "m2, cm2 or mm2"};
inline constexpr Measure angle{{.radian = 1}, "an angle", "deg or rad"};
inline constexpr Measure time{{.second = 1}, "a time", "s, min or h"};
inline constexpr Measure voltage{{.volt = 1}, "a voltage", "V or kV"};
inline constexpr Measure field{{.metre = -1, .volt = 1}, "an electric field", "V/m or kV/mm"};
inline constexpr Measure current{{.ampere = 1}, "a current", "A or mA"};
inline constexpr Measure current_density{
    {.metre = -2, .ampere = 1}, "a current density", "A/m2 or mA/cm2"};
inline constexpr Measure charge{{.second = 1, .ampere = 1}, "a charge", "C or nC"};
inline constexpr Measure surface_charge{
    {.metre = -2, .second = 1, .ampere = 1}, "a surface charge", "C/m2"};
inline constexpr Measure charge_density{
    {.metre = -3, .second = 1, .ampere = 1}, "a charge density", "C/m3"};
inline constexpr Measure conductivity{
    {.metre = -1, .volt = -1, .ampere = 1}, "a conductivity", "S/m or mS/cm"};
inline constexpr Measure area_resistance{
    {.metre = 2, .volt = 1, .ampere = -1}, "a resistance times an area", "Ohm*m2 or Ohm*cm2"};
inline constexpr Measure tafel_slope{{.volt = 1}, "a voltage per decade", "V or mV/dec"};
inline constexpr Measure resistance{{.volt = 1, .ampere = -1}, "a resistance", "Ohm or mOhm"};
inline constexpr Measure frequency{{.second = -1}, "a frequency", "Hz or kHz"};
inline constexpr Measure field_strength{
    {.metre = -1, .ampere = 1}, "a field strength H", "A/m, kA/m or Oe"};
inline constexpr Measure flux_density{
    {.metre = -2, .second = 1, .volt = 1}, "a flux density B", "T, mT or G"};
inline constexpr Measure vector_potential{
    {.metre = -1, .second = 1, .volt = 1}, "a vector potential", "Wb/m or T*mm"};
inline constexpr Measure flux_function{
    {.second = 1, .volt = 1}, "a radius times a vector potential", "Wb or uWb"};
// A kilogram is a V A s3/m2.
inline constexpr Measure density{
    {.metre = -5, .second = 3, .volt = 1, .ampere = 1}, "a density", "kg/m3 or g/cm3"};
inline constexpr Measure molar_mass{
    {.metre = -2, .second = 3, .volt = 1, .ampere = 1, .mole = -1}, "a mass per mole", "g/mol"};
}  // namespace measure

/// Reads a job's numbers, each an expression with an optional unit, into SI. Throws Mistake.
class Numbers {
 public:
  /// `length_unit` is in metres. `coordinates` name a point's numbers, and a boundary value may use
  /// them.
  Numbers(double length_unit, std::vector<std::string> coordinates)
      : length_unit_(length_unit), coordinates_(std::move(coordinates)) {}

  [[nodiscard]] double length_unit() const { return length_unit_; }
  [[nodiscard]] bool in_3d() const { return coordinates_.size() == 3; }
  /// For the 2D shape inside a 3D one.
  [[nodiscard]] Numbers in_plane(std::string first, std::string second) const;

  /// Evaluates a map of parameters in order, and makes them known to all that is read later.
  /// Those among `swept` take their values from there.
  void define_parameters(const Node& map, const model::Constants& swept = {});
  void define(const std::string& name, double value) { parameters_[name] = value; }
  [[nodiscard]] const model::Constants& parameters() const { return parameters_; }

  /// A parameter's value: in the unit that a bare number of its dimension would have.
  struct Plain {
    double value = 0;
    /// Of its unit, if it was written with one.
    std::optional<Dimension> dimension;
  };
  [[nodiscard]] Plain plain(const Node& node) const;

  [[nodiscard]] double number(const Node& node, const Measure& measure) const;
  [[nodiscard]] double length(const Node& node) const { return number(node, measure::length); }
  /// A whole number from 0 up.
  [[nodiscard]] std::uint32_t count(const Node& node) const;
  [[nodiscard]] v1::Vector vector(const Node& node, const Measure& measure = measure::length) const;
  /// A constant, unless the text uses a coordinate.
  [[nodiscard]] v1::BoundaryValue boundary_value(const Node& node, const Measure& measure) const;

 private:
  struct Quantity;

  [[nodiscard]] Quantity parse(const Node& node, std::string_view wanted,
                               std::span<const std::string> variables = {}) const;
  [[nodiscard]] double scale(const Node& node, const Quantity& quantity,
                             const Measure& measure) const;
  [[nodiscard]] double default_scale(const Dimension& dimension) const;
  [[nodiscard]] std::string product_hint(const Quantity& quantity) const;

  double length_unit_;
  std::vector<std::string> coordinates_;
  bool inside_solid_ = false;
  model::Constants parameters_;
};

}  // namespace denkai::client
