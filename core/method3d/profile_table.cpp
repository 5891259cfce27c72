#include "core/method3d/profile_table.h"

#include <limits>

#include "denkai/v1/result.pb.h"

namespace denkai::method3d {

v1::OutputValue write_profile(const model3d::Assembly& assembly, const model::Profile& profile,
                              const std::function<std::optional<Reading>(Vec3)>& read) {
  v1::OutputValue output;
  v1::Table& table = *output.mutable_table();
  const auto add_column = [&](std::string name, std::string unit) {
    table.add_columns(std::move(name));
    table.add_units(std::move(unit));
  };
  for (const char* name : {"s", "x", "y", "z"}) add_column(name, "m");
  if (!assembly.magnetic) add_column("potential", "V");
  for (const auto& [name, unit] :
       {std::pair<std::string, const char*>{"field", assembly.field_unit()},
        {"flux_density", assembly.flux_density_unit()}}) {
    for (const char* suffix : {"_x", "_y", "_z", ""}) add_column(name + suffix, unit);
  }

  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  for (const model::Profile::Station& station : profile.stations) {
    const Reading reading =
        read(station.position()).value_or(Reading{none, {none, none, none}, {none, none, none}});
    const Vec3 p = station.position() + assembly.origin;
    for (const double value : {station.distance, p.x, p.y, p.z}) table.add_values(value);
    if (!assembly.magnetic) table.add_values(reading.potential);
    for (const Vec3 v : {reading.field, reading.flux_density}) {
      for (const double value : {v.x, v.y, v.z, norm(v)}) table.add_values(value);
    }
  }
  return output;
}

std::vector<double> values_of(const Reading& reading, model::Probe::Of of) {
  if (of == model::Probe::Of::potential) return {reading.potential};
  const Vec3 v = of == model::Probe::Of::field ? reading.field : reading.flux_density;
  return {v.x, v.y, v.z};
}

}  // namespace denkai::method3d
