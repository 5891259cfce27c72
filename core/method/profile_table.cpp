#include "core/method/profile_table.h"

#include <fmt/core.h>

#include <limits>

#include "denkai/v1/result.pb.h"

namespace denkai::method {
namespace {

using geometry::Vec2;

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// Which columns follow those of the field.
struct Extras {
  bool density = false;
  bool drop = false;
  bool rates = false;
};

const model::Metal* metal_on(const model::Conditions& conditions, int face) {
  const model::Condition* condition = conditions.on(face);
  return condition != nullptr && condition->metal ? &*condition->metal : nullptr;
}

Extras extras_for(const model::Model& model, const model::Profile& profile) {
  Extras extras;
  for (const model::Profile::Station& station : profile.stations) {
    extras.density |= model.device.conduction && station.face >= 0;
    extras.drop |= model.conditions.curve_on(station.face) != nullptr;
    extras.rates |= metal_on(model.conditions, station.face) != nullptr;
  }
  return extras;
}

Vec2 inward(const model::Device& device, const model::Profile::Station& station) {
  const geometry::Curve& path = device.curve(station.face);
  const Vec2 left = left_of(unit(path.velocity(path.nearest(station.point))));
  return geometry::side_of(station.face) == 0 ? left : -left;
}

void add_extras(const model::Model& model, const Extras& extras,
                const model::Profile::Station& station, const Reading& reading,
                const std::vector<double>& voltages, v1::Table& table) {
  const int face = station.face;
  const geometry::Curve& path = model.device.curve(face);
  double density = dot(reading.flux_density, inward(model.device, station));
  double drop = none;
  if (const model::Polarization* curve = model.conditions.curve_on(face)) {
    const model::Condition& electrode = *model.conditions.on(face);
    const double metal = electrode.kind == model::Condition::Kind::fixed
                             ? electrode.value.on(path, station.point)
                             : voltages[model.conditions.of_face[face]];
    drop = metal - reading.potential;
    density = curve->tangent(drop).current;
  }
  table.add_values(density);
  if (extras.drop) table.add_values(drop);
  if (!extras.rates) return;
  const model::Metal* metal = metal_on(model.conditions, face);
  table.add_values(metal == nullptr ? none : metal->plating() * density);
  table.add_values(metal == nullptr ? none : metal->corrosion() * density);
}

void add_columns(const model::Device& device, const Extras& extras, v1::Table& table) {
  const auto add = [&](const std::string& name, const char* unit) {
    table.add_columns(name);
    table.add_units(unit);
  };
  const std::array<std::string, 2> axes{device.axisymmetric ? "r" : "x",
                                        device.axisymmetric ? "z" : "y"};
  add("s", "m");
  for (const std::string& axis : axes) add(axis, "m");
  add("potential", device.potential_unit());
  for (const auto& [name, unit] :
       {std::pair<std::string, const char*>{"field", device.field_unit()},
        {"flux_density", device.flux_density_unit()}}) {
    for (const std::string& axis : axes) add(fmt::format("{}_{}", name, axis), unit);
    add(name, unit);
  }
  if (extras.density || device.magnetic) add("current_density", "A/m2");
  if (extras.drop) add("electrode_potential", "V");
  if (extras.rates) {
    add("plating_rate", model::plating_unit);
    add("corrosion_rate", model::corrosion_unit);
  }
}

}  // namespace

v1::OutputValue write_profile(const model::Model& model, const model::Profile& profile,
                              const std::vector<std::optional<Reading>>& readings,
                              const std::vector<double>& voltages,
                              const std::vector<Reading>& imaginary) {
  const Extras extras = extras_for(model, profile);
  v1::OutputValue output;
  v1::Table& table = *output.mutable_table();
  add_columns(model.device, extras, table);
  const auto add = [&](double real, double imag = 0) {
    table.add_values(real);
    if (!imaginary.empty()) output.add_imag(std::isnan(real) ? none : imag);
  };
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const model::Profile::Station& station = profile.stations[i];
    const Reading reading = readings[i].value_or(Reading{none, {none, none}, {none, none}, none});
    const Reading other = imaginary.empty() ? Reading{} : imaginary[i];
    const Vec2 point = station.point + model.device.origin;
    for (const double value : {station.distance, point.x, point.y}) add(value);
    add(model.level + reading.potential, other.potential);
    for (const auto vector : {&Reading::field, &Reading::flux_density}) {
      const Vec2 real = reading.*vector;
      const Vec2 imag = other.*vector;
      add(real.x, imag.x);
      add(real.y, imag.y);
      add(std::hypot(std::hypot(real.x, real.y), std::hypot(imag.x, imag.y)));
    }
    if (model.device.magnetic) add(reading.current_density, other.current_density);
    if (extras.density) add_extras(model, extras, station, reading, voltages, table);
    if (extras.density && !imaginary.empty()) {
      output.add_imag(dot(other.flux_density, inward(model.device, station)));
    }
  }
  return output;
}

}  // namespace denkai::method
