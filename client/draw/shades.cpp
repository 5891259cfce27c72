#include "client/draw/shades.h"

#include <array>

namespace denkai::client {
namespace {

ShadeName instant_name(Shade shade, const post::Overview& overview) {
  const std::array<ShadeName, 4> magnetic{{{"Vector potential A", "A", "Wb/m"},
                                           {"Field |H|", "|H|", "A/m"},
                                           {"Flux density |B|", "|B|", "T"},
                                           {"Current density J", "J", "A/m²"}}};
  if (overview.magnetic) return magnetic.at(static_cast<int>(shade));
  if (shade == Shade::potential) return {"Potential", "Potential", "V"};
  if (shade == Shade::field) return {"Field |E|", "|E|", "V/m"};
  if (overview.conduction) return {"Current density |J|", "|J|", "A/m²"};
  return {"Flux density |D|", "|D|", "C/m²"};
}

}  // namespace

std::vector<Shade> shades_of(const post::Overview& overview) {
  if (!overview.magnetic) return {Shade::potential, Shade::field, Shade::flux_density};
  if (overview.in_3d) return {Shade::flux_density, Shade::field};
  return {Shade::flux_density, Shade::field, Shade::potential, Shade::current_density};
}

Shade main_shade(const post::Overview& overview) {
  return overview.conduction || overview.magnetic ? Shade::flux_density : Shade::field;
}

Time main_time(const post::Overview& overview) {
  return overview.harmonic() ? Time::peak : Time::instant;
}

ShadeName name_of(Shade shade, Time time, const post::Overview& overview) {
  ShadeName name = instant_name(shade, overview);
  if (time == Time::peak) name.title += ", peak";
  return name;
}

}  // namespace denkai::client
