#include "core/model/quantities.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using geometry::twin_of;
using Kind = Condition::Kind;

constexpr int max_conductors = 200;

Given stated(const Condition& condition) {
  const Complex value = condition.phase * condition.value.constant();
  return {value.real(), value.imag()};
}

bool any_chosen(const std::vector<int>& items, const std::vector<bool>& chosen) {
  return std::ranges::any_of(items, [&](int item) { return chosen[item]; });
}

}  // namespace

bool touches(const Corner& corner, const std::vector<bool>& faces) {
  return any_chosen(corner.faces, faces);
}

void refuse_shorts(const Setup& device, const Conditions& conditions,
                   const std::vector<Corner>& corners) {
  for (const Corner& corner : corners) {
    if (!corner.joins_conductors()) continue;
    for (const int end : {0, 1}) {
      const Condition& condition = conditions.list[corner.conductors[end]];
      if (condition.kind != Condition::Kind::floating) continue;
      if (corner.opposed) {
        Path("conditions")[corner.conductors[end]].refuse(
            Reason::ill_posed,
            fmt::format("{} cannot float, as it goes on through an antiperiodic boundary at {}. "
                        "Fix its potential, or cut the cell beside it",
                        in_quotes(condition.name), device.quote(corner.position())));
      }
      Path("conditions")[corner.conductors[end]].refuse(
          Reason::ill_posed,
          fmt::format("{} cannot float, as it touches {} at {}. Leave a gap, or give both one "
                      "condition",
                      in_quotes(condition.name),
                      in_quotes(conditions.list[corner.conductors[1 - end]].name),
                      device.quote(corner.position())));
    }
  }
}

void refuse_applied_field(bool applied, const Asker& asker) {
  if (!applied) return;
  asker.path.refuse(
      Reason::divergent_output,
      fmt::format("{} is infinite, as the applied field fills all space. Ask for it in a shape",
                  asker.name));
}

void refuse_unlike_exterior(const Asker& asker) {
  asker.path.refuse(Reason::divergent_output,
                    fmt::format("{} cannot take in the space outside, whose permittivity and "
                                "conductivity are not anisotropic alike. Ask for it in a shape",
                                asker.name));
}

Quantities::Quantities(const Setup& device, const Conditions& conditions,
                       const std::vector<Corner>& corners, Names& names, Warnings& warnings)
    : device_(device),
      conditions_(conditions),
      corners_(corners),
      names_(names),
      warnings_(warnings) {}

int Quantities::condition(const Mention& mention) const {
  const auto& list = conditions_.list;
  const auto found = std::ranges::find(list, mention.name, &Condition::name);
  if (found == list.end()) {
    std::vector<std::string> known;
    std::ranges::transform(list, std::back_inserter(known), &Condition::name);
    mention.path.refuse(Reason::unknown_name,
                        fmt::format("no condition is named {}.{}", in_quotes(mention.name),
                                    did_you_mean(mention.name, known)));
  }
  if (found->faces.empty()) {
    mention.path.refuse(
        Reason::hidden_shape,
        fmt::format("later conditions cover all the boundary of {}", in_quotes(mention.name)));
  }
  return static_cast<int>(found - list.begin());
}

int Quantities::conductor(const Mention& mention) const {
  const int c = condition(mention);
  if (!conditions_.list[c].conductor()) {
    mention.path.refuse(
        Reason::not_applicable,
        fmt::format("{} is no conductor: that takes a \"potential\" or a \"{}\"",
                    in_quotes(mention.name), device_.conduction ? "current" : "charge"));
  }
  return c;
}

std::vector<Stretch> Quantities::stretches(const Mention& boundary) const {
  const auto named = std::ranges::find(conditions_.list, boundary.name, &Condition::name);
  const bool of_condition = named != conditions_.list.end() &&
                            !device_.names.contains(boundary.name) && !named->faces.empty();
  return of_condition ? named->stretches : names_.boundary(boundary.name, boundary.path);
}

std::vector<bool> Quantities::faces(const Mentions& boundaries) const {
  std::vector<bool> chosen(device_.face_count());
  for (const Mention& boundary : boundaries) {
    for (const Stretch& stretch : stretches(boundary)) chosen[stretch.face] = true;
  }
  return chosen;
}

void Quantities::refuse_jump(const Corner& corner, const Asker& asker) const {
  const std::string first = in_quotes(conditions_.list[corner.conductors[0]].name);
  const std::string second = in_quotes(conditions_.list[corner.conductors[1]].name);
  if (corner.opposed) {
    asker.path.refuse(Reason::divergent_output,
                      fmt::format("{} is infinite, as {} touches the antiperiodic copy of {} at {}",
                                  asker.name, first, second, device_.quote(corner.position())));
  }
  asker.path.refuse(
      Reason::divergent_output,
      first == second
          ? fmt::format("{} is infinite, as the potential of {} jumps at {}", asker.name, first,
                        device_.quote(corner.position()))
          : fmt::format("{} is infinite, as {} and {} touch at {}. Leave a gap between them",
                        asker.name, first, second, device_.quote(corner.position())));
}

Quantity Quantities::voltage(const Mention& conductor) const {
  if (device_.magnetic) return reading(CoilReading::Of::voltage, conductor);
  const int c = this->conductor(conductor);
  const Condition& condition = conditions_.list[c];
  if (condition.kind == Kind::floating) return Voltage{c};
  if (condition.value.varies()) {
    conductor.path.refuse(Reason::not_applicable,
                          fmt::format("{} has no single voltage: its potential depends on position",
                                      in_quotes(conductor.name)));
  }
  return stated(condition);
}

Quantity Quantities::flux(std::vector<bool> faces, const Asker& asker) const {
  for (const Corner& corner : corners_) {
    // Across a jump, what leaves one wall enters the other.
    const bool first = faces[corner.faces.front()];
    const bool last = faces[corner.faces.back()];
    if (corner.jump && !corner.apex && (corner.opposed ? first || last : first != last)) {
      refuse_jump(corner, asker);
    }
  }
  return Flux{std::move(faces)};
}

Quantity Quantities::total(const Mention& condition, const Asker& asker) const {
  if (device_.magnetic) return reading(CoilReading::Of::current, condition);
  const Condition& named = conditions_.list[this->condition(condition)];
  if (named.kind == Kind::tied) {
    condition.path.refuse(
        Reason::not_applicable,
        fmt::format("{} is no conductor: it ties two boundaries{}", in_quotes(condition.name),
                    device_.conduction ? R"(. Ask for "current_through")" : ""));
  }
  if (named.kind == Kind::floating) return stated(named);
  std::vector<bool> chosen(device_.face_count());
  for (const int face : named.faces) chosen[face] = true;
  if (!named.conductor()) return Flux{std::move(chosen), true};
  return flux(std::move(chosen), asker);
}

Quantity Quantities::flux_through(const Mentions& boundaries, const Asker& asker) const {
  std::vector<bool> chosen = faces(boundaries);
  for (int face = 0; face < std::ssize(chosen); ++face) {
    if (chosen[face] && chosen[twin_of(face)] && conditions_.on(face) == nullptr &&
        conditions_.on(twin_of(face)) == nullptr) {
      warnings_.push_back(
          fmt::format("{} counts both faces of a line inside the domain, and their currents "
                      "cancel. For the current across it, name one face of a polyline: NAME.left",
                      asker.name));
      break;
    }
  }
  return flux(std::move(chosen), asker);
}

bool Quantities::has_return(int conductor) const {
  const auto other_fixed = [&](const Condition& other) {
    return (other.kind == Kind::fixed && &other != &conditions_.list[conductor]) ||
           other.tie.sign < 0 || other.uptake != 0.0;
  };
  return (device_.unbounded() && (device_.axisymmetric || device_.dimensions == 3)) ||
         std::ranges::any_of(conditions_.list, other_fixed);
}

Maxwell Quantities::maxwell(const Mentions& conductors, const Asker& asker) const {
  if (device_.harmonic()) {
    asker.path.refuse(Reason::not_applicable,
                      R"("conductance" needs a steady current. Ask for a "current" and a )"
                      R"("voltage", and divide them in a "formula")");
  }
  if (conditions_.polarised()) {
    asker.path.refuse(Reason::not_applicable,
                      R"("conductance" has no single value with polarised electrodes. Ask for a )"
                      R"("current" and a "voltage", and divide them in a "formula")");
  }
  asker.path.limit(std::ssize(conductors), max_conductors, "conductors in one matrix");
  Maxwell maxwell{{}, conductors.size() > 1};
  for (const Mention& mention : conductors) {
    const int c = conductor(mention);
    if (std::ranges::count(maxwell.conditions, c) > 0) {
      mention.path.refuse(Reason::duplicate_name, in_quotes(mention.name) + " is listed twice");
    }
    maxwell.conditions.push_back(c);
    for (const Corner& corner : corners_) {
      if (corner.joins_conductors() && (!corner.apex || corner.opposed) &&
          std::ranges::count(corner.conductors, c) > 0) {
        refuse_jump(corner, asker);
      }
    }
  }
  if (conductors.size() == 1 && !has_return(maxwell.conditions.front())) {
    warnings_.push_back(fmt::format(
        "{} is zero: no other conductor has a fixed potential to take the flux{}", asker.name,
        device_.unbounded() ? ", and in a planar job infinity takes none" : ""));
  }
  return maxwell;
}

Quantity Quantities::peak(const Mentions& boundaries, const Asker& asker) const {
  std::vector<bool> chosen = faces(boundaries);
  for (int face = 0; face < std::ssize(chosen); ++face) {
    if (chosen[face]) chosen[conditions_.across(face)] = true;
  }
  for (const Corner& corner : corners_) {
    if (!corner.field_unbounded() || !touches(corner, chosen)) continue;
    if (corner.polarised && corner.exponent == 1) {
      warnings_.push_back(
          fmt::format("{} has no value: the field is unbounded at {}, where a polarised face ends. "
                      "For the greatest current density, ask for \"uniformity\"",
                      asker.name, device_.quote(corner.position())));
      return Unbounded{};
    }
    warnings_.push_back(fmt::format(
        "{} has no value: the field is unbounded at the sharp {} {}. {}", asker.name,
        device_.dimensions == 2 ? "corner" : "edge or tip through",
        device_.quote(corner.position()),
        corner.strength < 1e-3
            ? "It is very nearly flat: if it is meant to be, give its points more digits"
            : "Round it to its real radius"));
    return Unbounded{};
  }
  return Peak{std::move(chosen)};
}

Quantity Quantities::energy(const Mentions& shapes, bool loss, const Asker& asker) const {
  const bool all = shapes.size() == 1 && shapes.front().name == "all";
  std::vector<bool> regions(device_.regions.size(), all);
  if (all && device_.unbounded() && !(device_.magnetic && loss)) check_exterior_energy(loss, asker);
  for (const auto& [name, path] : all ? Mentions{} : shapes) {
    const std::vector<int>& figures = names_.figures(name, path);
    for (const int figure : figures) regions[figure] = true;
    if (std::ranges::none_of(figures, [&](int figure) { return has_volume(figure); })) {
      path.refuse(Reason::hidden_shape,
                  fmt::format("{} has no visible {} in the domain: it is a sheet or a hole, or "
                              "later shapes cover it",
                              in_quotes(name), device_.dimensions == 2 ? "area" : "volume"));
    }
  }
  if (device_.magnetic && loss) {
    for (int figure = 0; figure < std::ssize(regions); ++figure) {
      const Region& region = device_.regions[figure];
      const bool ohmic = region.carries_current() && region.material.conductivity.xx > 0;
      if (regions[figure] && has_volume(figure) &&
          (ohmic || region.material.lag.xx + region.material.lag.yy > 0)) {
        return Energy{std::move(regions), loss};
      }
    }
    warnings_.push_back(asker.name +
                        " is zero: no current flows there in a material with a conductivity");
    return Given{0};
  }
  for (const Corner& corner : corners_) {
    if (corner.jump && !corner.apex && any_chosen(corner.regions, regions))
      refuse_jump(corner, asker);
  }
  refuse_point_sources(regions, asker);
  return Energy{std::move(regions), loss};
}

}  // namespace denkai::model
