#include "core/model/conditions.h"

#include <fmt/core.h>

#include "core/model/spelling.h"
#include "core/model/ties.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using Kind = Condition::Kind;

constexpr int max_conditions = 1000;
constexpr int max_boundary_names = 20'000;

void check_physics(const v1::Condition& given, const Setup& device, const Path& path) {
  const char* job = "an electrostatic job, which takes potential, charge and surface_charge";
  bool fits = given.has_potential() || given.has_charge() || given.has_surface_charge();
  if (device.conduction) {
    job = "a current job, which takes potential, current, current_density and insulating";
    fits = given.has_potential() || given.has_current() || given.has_current_density() ||
           given.has_insulating();
  } else if (device.magnetic) {
    job = R"(a magnetic job, which takes flux and vector_potential. Currents go under "coils")";
    fits = given.has_flux() || given.has_vector_potential();
  }
  const bool for_any =
      given.has_periodic() || given.has_antiperiodic() || given.has_kelvin() || given.has_mixed();
  if (device.dimensions == 3 && (for_any || (fits && given.has_vector_potential()))) {
    path.refuse(Reason::not_applicable, fmt::format(R"("{}" is for 2D jobs)", key_of(given)));
  }
  if (fits || for_any) return;
  path.refuse(Reason::not_applicable,
              fmt::format("\"{}\" is no condition for {}", key_of(given), job));
}

Condition read_mixed(const v1::Condition& given, const Path& path, const Constants& parameters,
                     const Setup& device) {
  const v1::Mixed& mixed = given.mixed();
  Condition condition{given.name(), Kind::flux, BoundaryValue()};
  if (mixed.has_source()) condition.value = {mixed.source(), path / "source", parameters, device};
  if ((path / "coefficient").amount(mixed.coefficient()) < 0) {
    (path / "coefficient").refuse(Reason::invalid_value, R"("coefficient" cannot be negative)");
  }
  const Complex phase = read_phase(mixed.coefficient_phase(), device, path / "coefficient_phase");
  if (phase.real() < 0 || phase.imag() < 0) {
    (path / "coefficient_phase")
        .refuse(Reason::invalid_value, R"("coefficient_phase" is from 0 to 90 degrees)");
  }
  condition.uptake = mixed.coefficient() * phase;
  return condition;
}

/// The boundary that a tie names.
const std::string& partner_of(const v1::Condition& given) {
  if (given.has_kelvin()) return given.kelvin();
  return given.has_periodic() ? given.periodic() : given.antiperiodic();
}

Condition read(const v1::Condition& given, const Path& whole, const Constants& parameters,
               const Setup& device) {
  if (given.kind_case() == v1::Condition::KIND_NOT_SET) {
    whole.refuse(Reason::missing_field,
                 fmt::format("the condition {} says nothing: give it a potential, for example",
                             in_quotes(given.name())));
  }
  const Path path = whole / key_of(given);
  check_physics(given, device, path);
  switch (given.kind_case()) {
    case v1::Condition::kPotential:
      return {given.name(), Kind::fixed, {given.potential(), path, parameters, device}};
    case v1::Condition::kVectorPotential:
      return {given.name(), Kind::fixed, {given.vector_potential(), path, parameters, device}};
    case v1::Condition::kFlux:
      if (given.flux() != v1::FLUX_DIRECTION_NORMAL &&
          given.flux() != v1::FLUX_DIRECTION_TANGENTIAL) {
        path.refuse(Reason::invalid_value, R"("flux" is "tangential" or "normal")");
      }
      return {given.name(),
              given.flux() == v1::FLUX_DIRECTION_NORMAL ? Kind::insulating : Kind::fixed,
              BoundaryValue()};
    case v1::Condition::kSurfaceCharge:
      return {given.name(), Kind::flux, {given.surface_charge(), path, parameters, device}};
    case v1::Condition::kCurrentDensity:
      return {given.name(), Kind::flux, {given.current_density(), path, parameters, device}};
    case v1::Condition::kCharge:
      return {given.name(), Kind::floating, BoundaryValue(path.amount(given.charge()))};
    case v1::Condition::kCurrent:
      return {given.name(), Kind::floating, BoundaryValue(path.amount(given.current()))};
    case v1::Condition::kMixed: return read_mixed(given, path, parameters, device);
    case v1::Condition::kKelvin:
      path.require(!given.kelvin().empty());
      if (device.axisymmetric) {
        path.refuse(Reason::not_applicable, R"("kelvin" is for planar jobs. Use "outside")");
      }
      return {.name = given.name(),
              .kind = Kind::tied,
              .value = BoundaryValue(),
              .tie = {1, geometry::Congruence::Kind::mirrored}};
    case v1::Condition::kPeriodic:
      path.require(!given.periodic().empty());
      return {given.name(), Kind::tied, BoundaryValue()};
    case v1::Condition::kAntiperiodic:
      path.require(!given.antiperiodic().empty());
      return {.name = given.name(), .kind = Kind::tied, .value = BoundaryValue(), .tie = {-1}};
    default:
      if (!given.insulating()) {
        path.refuse(Reason::invalid_value, "\"insulating\" can only be true: else leave it out");
      }
      return {given.name(), Kind::insulating, BoundaryValue()};
  }
}

void check_electrode(const v1::Condition& given, const Condition& condition, const Setup& device,
                     const Path& path) {
  if (given.polarization().empty() && !given.has_metal()) return;
  const char* key = given.polarization().empty() ? "metal" : "polarization";
  if (!device.conduction || device.harmonic()) {
    (path / key)
        .refuse(Reason::not_applicable,
                fmt::format(R"("{}" needs "physics: current"{})", key,
                            device.conduction ? R"(, without a "frequency")" : ""));
  }
  if (!condition.conductor()) {
    (path / key)
        .refuse(Reason::not_applicable,
                fmt::format(R"("{}" goes beside "potential" or "current", not "{}")", key,
                            key_of(given)));
  }
}

int find_curve(const std::vector<Polarization>& curves, const std::string& name, const Path& path) {
  path.require(!name.empty());
  const auto found = std::ranges::find(curves, name, &Polarization::name);
  if (found != curves.end()) return static_cast<int>(found - curves.begin());
  std::vector<std::string> known;
  std::ranges::transform(curves, std::back_inserter(known), &Polarization::name);
  path.refuse(Reason::unknown_name, fmt::format("no polarization is named {}.{}", in_quotes(name),
                                                did_you_mean(name, known)));
}

/// Puts the curves on a condition's faces, before any later condition has been placed.
void polarise(const v1::Condition& given, int c, const Setup& device, Names& names,
              Conditions& conditions) {
  const std::vector<Stretch>& whole = conditions.list[c].stretches;
  for (int i = 0; i < given.polarization_size(); ++i) {
    const v1::Surface& surface = given.polarization(i);
    const Path path = (Path("conditions")[c] / "polarization")[i];
    const int curve = find_curve(conditions.curves, surface.curve(), path / "curve");
    for (const Stretch& stretch :
         surface.at().empty() ? whole : names.boundary(surface.at(), path / "at")) {
      if (conditions.of_face[stretch.face] == c) {
        conditions.curve_of_face[stretch.face] = curve;
      } else if (!device.on_axis(stretch.face)) {
        (path / "at")
            .refuse(Reason::invalid_value,
                    fmt::format("{} reaches outside the boundary of the condition {}. Add it to "
                                "the condition's \"at\"",
                                in_quotes(surface.at()), in_quotes(given.name())));
      }
    }
  }
}

std::vector<Stretch> off_axis(const std::string& name, const Path& path, const Setup& device,
                              Names& names) {
  std::vector<Stretch> found = names.boundary(name, path);
  std::erase_if(found, [&](const Stretch& stretch) { return device.on_axis(stretch.face); });
  if (found.empty()) {
    path.refuse(Reason::ill_posed,
                fmt::format("{} lies on the axis, where it has no surface for a condition to "
                            "hold on. Give it a radius",
                            in_quotes(name)));
  }
  return found;
}

std::vector<Stretch> stretches_of(const v1::Condition& given, const Path& path, const Setup& device,
                                  Names& names) {
  if (given.at().empty()) return off_axis(given.name(), path / "name", device, names);
  std::vector<Stretch> all;
  for (int i = 0; i < given.at_size(); ++i) {
    std::ranges::copy(off_axis(given.at(i), (path / "at")[i], device, names),
                      std::back_inserter(all));
  }
  return all;
}

/// Puts a tie on the boundary that it names too. `ties` has the tie that each face has had, or -1.
void place_copy(const v1::Condition& given, int c, const Setup& device, Names& names,
                std::vector<int>& ties, Conditions& conditions) {
  const Path path = Path("conditions")[c] / key_of(given);
  const std::vector<Stretch> copy = off_axis(partner_of(given), path, device, names);
  const auto claim = [&](const std::vector<Stretch>& stretches) {
    for (const Stretch& stretch : stretches) {
      const int earlier = ties[stretch.face];
      if (earlier < 0) continue;
      const std::string place = device.quote(device.point_on(stretch.face));
      path.refuse(Reason::ill_posed,
                  earlier == c ? fmt::format("{} ties the boundary at {} to itself",
                                             in_quotes(given.name()), place)
                               : fmt::format("the boundary at {} is tied twice, by {} and by {}. "
                                             "One condition ties both sides",
                                             place, in_quotes(conditions.list[earlier].name),
                                             in_quotes(given.name())));
    }
    for (const Stretch& stretch : stretches) {
      ties[stretch.face] = conditions.of_face[stretch.face] = c;
      conditions.curve_of_face[stretch.face] = -1;
    }
  };
  claim(conditions.list[c].stretches);
  claim(copy);
}

void place(const v1::Problem& problem, const Setup& device, Names& names, Conditions& conditions) {
  conditions.of_face.assign(device.face_count(), -1);
  conditions.curve_of_face.assign(device.face_count(), -1);
  std::vector<bool> cuts(device.face_count());
  std::vector<int> ties(device.face_count(), -1);
  for (int c = 0; c < problem.conditions_size(); ++c) {
    Condition& condition = conditions.list[c];
    condition.faces.clear();
    condition.stretches = stretches_of(problem.conditions(c), Path("conditions")[c], device, names);
    for (const Stretch& stretch : condition.stretches) {
      conditions.of_face[stretch.face] = c;
      conditions.curve_of_face[stretch.face] = -1;
      cuts[stretch.face] = condition.kind != Kind::flux ||
                           (problem.conditions(c).has_current_density() && stretch.on_sheet);
    }
    polarise(problem.conditions(c), c, device, names, conditions);
    if (condition.kind == Kind::tied) {
      place_copy(problem.conditions(c), c, device, names, ties, conditions);
    }
  }
  for (int c = 0; c < problem.conditions_size(); ++c) {
    std::erase_if(conditions.list[c].stretches,
                  [&](const Stretch& stretch) { return conditions.of_face[stretch.face] != c; });
  }
  conditions.slits.assign(device.face_count() / 2, false);
  for (int face = 0; face < device.face_count(); ++face) {
    if (conditions.of_face[face] < 0) continue;
    conditions.list[conditions.of_face[face]].faces.push_back(face);
    if (cuts[face]) conditions.slits[geometry::edge_of(face)] = true;
  }
}

/// A magnetic job's walls keep the flux in, unless a condition says otherwise.
void close_walls(const Device& device, Conditions& conditions) {
  const geometry::Layout& layout = device.layout;
  Condition walls{"(walls)", Kind::fixed, BoundaryValue()};
  for (int face = 0; face < layout.face_count(); ++face) {
    const int edge = geometry::edge_of(face);
    const bool wall = !layout.in_domain(geometry::twin_of(face)) || conditions.slits[edge];
    if (!layout.in_domain(face) || !wall || conditions.of_face[face] >= 0 ||
        layout.edges[edge].on_axis || device.is_open(face)) {
      continue;
    }
    conditions.of_face[face] = static_cast<int>(conditions.list.size());
    conditions.slits[edge] = true;
    walls.faces.push_back(face);
    walls.stretches.push_back({face});
  }
  if (!walls.faces.empty()) conditions.list.push_back(std::move(walls));
}

void check_axis(const Condition& condition, const Device& device, const Path& path) {
  for (const int face : condition.faces) {
    const geometry::Curve& curve = device.curve(face);
    for (const Vec2 end : {curve.start(), curve.end()}) {
      if (end.x > 0 ||
          std::abs(condition.value.on(curve, end)) <= 1e-12 * condition.value.largest())
        continue;
      path.refuse(Reason::ill_posed,
                  fmt::format("the vector potential must be 0 on the axis, but is not at {}. For a "
                              "uniform field Bz, it is Bz * r / 2",
                              device.quote(end)));
    }
  }
}

void warn_of_gaps(const Conditions& conditions, const Setup& device, Warnings& warnings) {
  const auto bare_behind = [&](int face) {
    const int twin = geometry::twin_of(face);
    return device.in_domain(twin) && conditions.on(twin) == nullptr;
  };
  for (const Condition& condition : conditions.list) {
    if (condition.faces.empty()) {
      warnings.push_back(
          fmt::format("the condition {} has no effect: later conditions hold on all its boundary",
                      in_quotes(condition.name)));
    } else if (condition.conductor() && std::ranges::any_of(condition.faces, bare_behind)) {
      warnings.push_back(
          fmt::format("the condition {} holds on one face of a sheet; no flux crosses the other",
                      in_quotes(condition.name)));
    }
  }
}

void warn_of_idle_curves(const Conditions& conditions, Warnings& warnings) {
  const std::set<int> used(conditions.curve_of_face.begin(), conditions.curve_of_face.end());
  for (int i = 0; i < std::ssize(conditions.curves); ++i) {
    if (used.contains(i)) continue;
    warnings.push_back(fmt::format("the polarization {} has no effect: no electrode has it",
                                   in_quotes(conditions.curves[i].name())));
  }
}

}  // namespace

const std::string& key_of(const v1::Condition& given) {
  return v1::Condition::descriptor()->FindFieldByNumber(given.kind_case())->name();
}

Conditions read_conditions(const v1::Problem& problem, const Constants& parameters,
                           const Setup& device, Names& names) {
  const Path list("conditions");
  list.limit(problem.conditions_size(), max_conditions, "conditions");
  if (!device.conduction && !problem.polarizations().empty()) {
    Path("polarizations")
        .refuse(Reason::not_applicable, R"("polarizations" needs "physics: current")");
  }
  Conditions conditions;
  conditions.curves = make_curves(problem);
  std::set<std::string> taken;
  std::ptrdiff_t boundary_names = 0;
  for (int c = 0; c < problem.conditions_size(); ++c) {
    const v1::Condition& given = problem.conditions(c);
    (list[c] / "name").claim(given.name(), taken);
    (list[c] / "at").limit(boundary_names += given.at_size(), max_boundary_names, "boundary names");
    (list[c] / "polarization")
        .limit(boundary_names += given.polarization_size(), max_boundary_names, "boundary names");
    Condition& condition = conditions.list.emplace_back(read(given, list[c], parameters, device));
    condition.phase = read_phase(given.phase(), device, list[c] / "phase");
    check_electrode(given, condition, device, list[c]);
    if (given.has_metal()) condition.metal = make_metal(given.metal(), list[c] / "metal");
  }
  place(problem, device, names, conditions);
  return conditions;
}

void warn_of_idle(const Conditions& conditions, const Setup& device, Warnings& warnings) {
  warn_of_gaps(conditions, device, warnings);
  warn_of_idle_curves(conditions, warnings);
}

Conditions make_conditions(const v1::Problem& problem, const Constants& parameters, Device& device,
                           Names& names, Warnings& warnings, const std::stop_token& stop) {
  const Path list("conditions");
  Conditions conditions = read_conditions(problem, parameters, device, names);
  std::vector<Vec2> marks;
  for (int c = 0; c < problem.conditions_size(); ++c) {
    if (stop.stop_requested()) throw Cancelled();
    Condition& condition = conditions.list[c];
    condition.value.survey(condition.faces, device, list[c] / key_of(problem.conditions(c)), marks);
    if (device.swirls()) check_axis(condition, device, list[c] / key_of(problem.conditions(c)));
  }
  if (!marks.empty()) {
    device.paint(marks, stop);
    place(problem, device, names, conditions);
  }
  Tier tier(device, conditions, warnings);
  // New vertices may move the guides round an axis, and so call for more.
  for (int round = 0; round < 3; ++round) {
    const std::vector<Vec2> missing = tier.missing_vertices();
    if (missing.empty()) break;
    marks.insert(marks.end(), missing.begin(), missing.end());
    device.paint(marks, stop);
    place(problem, device, names, conditions);
  }
  tier.pair_faces();
  if (device.magnetic) close_walls(device, conditions);
  warn_of_idle(conditions, device, warnings);
  return conditions;
}

}  // namespace denkai::model
