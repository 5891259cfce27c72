#include "core/model/outputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "core/model/formulas.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using Strings = google::protobuf::RepeatedPtrField<std::string>;

constexpr int max_outputs = 1000;
constexpr int max_names = 20'000;
constexpr int default_profile_points = 101;
constexpr int max_profile_points = 100'000;
constexpr int max_points_in_all = 1'000'000;

const std::string& key_of(const v1::Output& given) {
  return v1::Output::descriptor()->FindFieldByNumber(given.quantity_case())->name();
}

void check_physics(const v1::Output& given, const Setup& device, const Path& path) {
  const auto need = [&](bool asked, bool met, const char* physics) {
    if (!asked || met) return;
    path.refuse(Reason::not_applicable,
                fmt::format(R"("{}" needs "physics: {}")", key_of(given), physics));
  };
  need(given.has_current_through() || given.has_conductance() || given.has_uniformity() ||
           given.has_plating_rate() || given.has_corrosion_rate(),
       device.conduction, "current");
  need(given.has_current() || given.has_loss(), device.conduction || device.magnetic, "current");
  need(given.has_charge() || given.has_capacitance() || given.has_line(),
       !device.conduction && !device.magnetic, "electrostatic");
  need(given.has_force() || given.has_torque(), !device.conduction, "electrostatic");
  need(given.has_flux_linkage() || given.has_inductance(), device.magnetic,
       R"(magnetostatic" or "eddy)");
  need(given.has_impedance(), device.magnetic && device.harmonic(), "eddy");
  need(given.has_uniformity(), !device.harmonic(), R"(current" and no "frequency)");
}

bool is_phasor(const Quantity& quantity, const Setup& device) {
  if (!device.harmonic()) return false;
  return std::holds_alternative<Probe>(quantity) || std::holds_alternative<CoilReading>(quantity) ||
         std::holds_alternative<Voltage>(quantity) || std::holds_alternative<Flux>(quantity) ||
         (device.conduction && std::holds_alternative<Given>(quantity));
}

class Reader {
 public:
  Reader(const Setup& device, const Quantities& quantities)
      : device_(device), quantities_(quantities) {}

  void read(const v1::Output& given, const Path& whole) {
    (whole / "name").claim(given.name(), taken_);
    if (given.quantity_case() == v1::Output::QUANTITY_NOT_SET) {
      whole.refuse(Reason::missing_field,
                   fmt::format("the output {} names no quantity", in_quotes(given.name())));
    }
    const Asker asker{in_quotes(given.name()), whole / key_of(given)};
    check_physics(given, device_, asker.path);
    if (given.has_line()) {
      add_line(given, asker);
      return;
    }
    if (given.has_uniformity()) {
      add_uniformity(given.name(), surface(given.uniformity(), false, asker), asker);
      return;
    }
    if (given.has_plating_rate() || given.has_corrosion_rate()) {
      const bool plating = given.has_plating_rate();
      const v1::Names& names = plating ? given.plating_rate() : given.corrosion_rate();
      add_rate(given.name(), surface(names, true, asker), plating, asker);
      return;
    }
    if (given.has_formula()) pending_.push_back({size(), &given.formula(), asker.path});
    auto [unit, quantity] = resolve(given, asker);
    list_.push_back({given.name(), unit, std::move(quantity)});
  }

  /// The energy and each conductor's state. What is infinite gets a warning, as no one asked for
  /// it.
  void add_defaults(const Conditions& conditions, Warnings& warnings) {
    const Path path("outputs");
    const auto add = [&](const std::string& name, const char* unit, const auto& make) {
      list_.push_back({name, unit, Unbounded{}});
      try {
        list_.back().quantity = make(Asker{in_quotes(name), path});
      } catch (const InputError& error) {
        warnings.emplace_back(error.what());
      }
    };
    const Mentions all{{"all", path}};
    add("energy", "J", [&](const Asker& asker) { return quantities_.energy(all, false, asker); });
    const auto lossy = [](const Region& region) {
      return region.mass > 0 || region.material.lag != geometry::Tensor{};
    };
    if (device_.conduction || std::ranges::any_of(device_.regions, lossy)) {
      add("loss", "W", [&](const Asker& asker) { return quantities_.energy(all, true, asker); });
    }
    for (const Coil& coil : device_.coils) add_coil_defaults(coil);
    for (const Condition& condition : conditions.list) {
      if (device_.magnetic || !condition.conductor() || condition.faces.empty()) continue;
      const Mention mention{condition.name, path};
      if (!condition.value.varies()) {
        list_.push_back({condition.name + ".voltage", "V", quantities_.voltage(mention)});
      }
      add(condition.name + (device_.conduction ? ".current" : ".charge"),
          device_.conduction ? "A" : "C",
          [&](const Asker& asker) { return quantities_.total(mention, asker); });
      if (condition.metal) add_default_rates(condition, warnings);
    }
    for (const Output& output : list_) taken_.insert(output.name);
  }

  Outputs finish(const Constants& parameters, const Conditions& conditions, Warnings& warnings) && {
    for (Output& output : list_) {
      output.phasor = is_phasor(output.quantity, device_);
      if (const auto* maxwell = std::get_if<Maxwell>(&output.quantity)) {
        for (const int c : maxwell->conditions) output.labels.push_back(conditions.list[c].name);
      } else if (const auto* inductance = std::get_if<Inductance>(&output.quantity)) {
        for (const int c : inductance->coils) output.labels.push_back(device_.coils[c].name);
      }
    }
    std::vector<int> formulas = link_formulas(pending_, parameters, list_, warnings);
    if (points_ > 0 && std::ranges::none_of(list_, &Output::drives)) {
      list_.push_back({"", "", WholeField{}});
    }
    return {std::move(list_), std::move(formulas)};
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(list_.size()); }

  void add_coil_defaults(const Coil& coil) {
    if (coil.implicit) return;
    const auto add = [&](const char* suffix, const char* unit, CoilReading::Of of) {
      list_.push_back(
          {coil.name + suffix, unit, quantities_.reading(of, {coil.name, Path("outputs")})});
    };
    add(".flux_linkage", "Wb", CoilReading::Of::linkage);
    if (coil.voltage) {
      add(".current", "A", CoilReading::Of::current);
    } else if (device_.harmonic()) {
      add(".voltage", "V", CoilReading::Of::voltage);
    }
  }

  Mentions mentions(const Strings& names, const Asker& asker) {
    const Path list = asker.path / "names";
    if (names.empty()) asker.path.refuse(Reason::missing_field, asker.name + " has an empty list");
    list.limit(names_ += names.size(), max_names, "names in outputs");
    Mentions result;
    for (int i = 0; i < names.size(); ++i) result.push_back({names[i], list[i]});
    return result;
  }

  [[nodiscard]] Quantity probe(Probe::Of of, const v1::Vector& point, const Asker& asker) const {
    return quantities_.probe(of, device_.point(point, asker.path), asker);
  }

  Quantity maxwell(const v1::Terminals& given, const Asker& asker) {
    Maxwell result = quantities_.maxwell(mentions(given.names(), asker), asker);
    result.matrix = result.matrix || given.matrix();
    return result;
  }

  Quantity profile(const v1::Profile& given, const Asker& asker) {
    const Path& path = asker.path;
    const std::ptrdiff_t asked = given.has_points() ? given.points() : default_profile_points;
    if (asked < 2) (path / "points").refuse(Reason::invalid_value, "\"points\" must be at least 2");
    (path / "points").limit(asked, max_profile_points, "points");
    (path / "points").limit(points_ += asked, max_points_in_all, "points in all profiles");
    const int points = static_cast<int>(asked);
    if (given.along().empty()) {
      const Vec3 from = device_.point(given.from(), path / "from", given.has_from());
      const Vec3 to = device_.point(given.to(), path / "to", given.has_to());
      return quantities_.profile(from, to, points, asker);
    }
    if (given.has_from() || given.has_to()) {
      path.refuse(Reason::invalid_value, R"(a profile has "from" and "to", or "along", not both)");
    }
    return quantities_.profile_along({given.along(), path / "along"}, points);
  }

  std::pair<const char*, Quantity> resolve(const v1::Output& given, const Asker& asker) {
    const Quantities& make = quantities_;
    switch (given.quantity_case()) {
      case v1::Output::kPotential:
        return {device_.potential_unit(), probe(Probe::Of::potential, given.potential(), asker)};
      case v1::Output::kField:
        return {device_.field_unit(), probe(Probe::Of::field, given.field(), asker)};
      case v1::Output::kFluxDensity:
        return {device_.flux_density_unit(),
                probe(Probe::Of::flux_density, given.flux_density(), asker)};
      case v1::Output::kFluxLinkage:
        return {"Wb", make.reading(CoilReading::Of::linkage, {given.flux_linkage(), asker.path})};
      case v1::Output::kImpedance:
        return {"Ohm", make.reading(CoilReading::Of::impedance, {given.impedance(), asker.path})};
      case v1::Output::kInductance:
        return {"H", make.inductance(mentions(given.inductance().names(), asker),
                                     given.inductance().matrix(), asker)};
      case v1::Output::kVoltage: return {"V", make.voltage({given.voltage(), asker.path})};
      case v1::Output::kCharge: return {"C", make.total({given.charge(), asker.path}, asker)};
      case v1::Output::kCurrent: return {"A", make.total({given.current(), asker.path}, asker)};
      case v1::Output::kCurrentThrough:
        return {"A", make.flux_through(mentions(given.current_through().names(), asker), asker)};
      case v1::Output::kCapacitance: return {"F", maxwell(given.capacitance(), asker)};
      case v1::Output::kConductance: return {"S", maxwell(given.conductance(), asker)};
      case v1::Output::kPeakField:
        return {device_.field_unit(),
                make.peak(mentions(given.peak_field().names(), asker), asker)};
      case v1::Output::kEnergy:
        return {"J", make.energy(mentions(given.energy().names(), asker), false, asker)};
      case v1::Output::kLoss:
        return {"W", make.energy(mentions(given.loss().names(), asker), true, asker)};
      case v1::Output::kForce:
        return {"N", make.force(mentions(given.force().names(), asker), false, asker)};
      case v1::Output::kTorque:
        return {"N m", make.force(mentions(given.torque().names(), asker), true, asker)};
      case v1::Output::kProfile: return {"", profile(given.profile(), asker)};
      default: return {"", Unbounded{}};  // a formula, until all outputs are known
    }
  }

  /// A line's inductance follows from its capacitance C0 with reluctivities for permittivities.
  void add_line(const v1::Output& given, const Asker& asker) {
    const double depth = quantities_.line_length(asker);
    Maxwell maxwell = quantities_.maxwell({{given.line(), asker.path}}, asker);
    if (!quantities_.has_return(maxwell.conditions.front())) {
      asker.path.refuse(Reason::ill_posed, "a line needs a return conductor at a fixed potential");
    }
    const std::vector<int> inputs{size(), size() + 1};
    list_.push_back({"", "F", maxwell});
    maxwell.magnetic = true;
    list_.push_back({"", "F", maxwell});

    const std::vector<std::string> variables{"C", "C0"};
    const Constants constants{{"depth", depth}};
    const auto add = [&](const char* suffix, const char* unit, const char* text) {
      asker.path.claim(given.name() + suffix, taken_);
      list_.push_back({given.name() + suffix, unit, Formula{{text, constants, variables}, inputs}});
    };
    add(".C", "F/m", "C / depth");
    add(".L", "H/m", "mu0 * eps0 * depth / C0");
    add(".Z0", "Ohm", "depth * sqrt(mu0 * eps0 / (C * C0))");
    add(".effective_permittivity", "", "C / C0");
  }

  Surface surface(const v1::Names& given, bool needs_metal, const Asker& asker) {
    return quantities_.surface(mentions(given.names(), asker), needs_metal, asker);
  }

  /// The hidden outputs on a surface: its net current, and its least and greatest density.
  const std::vector<int>& readings_on(const Surface& surface, const Asker& asker) {
    if (!readings_.contains(surface.faces)) {
      std::vector<Quantity> quantities{quantities_.flux(surface.faces, asker)};
      for (const bool greatest : {false, true}) {
        if (!surface.unbounded) quantities.emplace_back(Extreme{surface.faces, greatest});
      }
      for (Quantity& quantity : quantities) {
        readings_[surface.faces].push_back(size());
        list_.push_back({"", "", std::move(quantity), true});
      }
    }
    return readings_.at(surface.faces);
  }

  /// Adds a formula of a surface's readings. In its text, {0} stands for the mean density, {1} for
  /// the least, {2} for the greatest, and {3} for the greatest magnitude.
  void add_reading(const std::string& name, const char* unit, const char* text,
                   const char* least_size, double factor, const Surface& surface,
                   const Asker& asker) {
    std::vector<int> inputs = readings_on(surface, asker);
    const bool mean = std::string_view(text).find("{0}") != std::string_view::npos;
    if (surface.unbounded && !mean) {
      list_.push_back({name, unit, Unbounded{}});
      return;
    }
    std::vector<std::string> variables{"net", "low", "high"};
    variables.resize(inputs.size());
    const auto parse = [&](const char* pattern) {
      return Expression(fmt::format(fmt::runtime(pattern), "(net / area)",
                                    surface.vanishes ? "min(low, 0)" : "low",
                                    surface.vanishes ? "max(high, 0)" : "high",
                                    surface.unbounded ? "0" : "max(high, -low)"),
                        {{"area", surface.area}}, variables);
    };
    list_.push_back({name, unit, Formula{parse(text), inputs, factor, parse(least_size)}});
  }

  void add_uniformity(const std::string& name, const Surface& surface, const Asker& asker) {
    add_reading(name, "", "max(max({1}, -{2}), 0) / {3}", "0.01", 1, surface, asker);
    for (const auto& [suffix, text] :
         {std::pair{".min", "max(max({1}, -{2}), 0)"}, {".max", "{3}"}, {".mean", "abs({0})"}}) {
      asker.path.claim(name + suffix, taken_);
      add_reading(name + suffix, "A/m2", text, "{3} / 100", 1, surface, asker);
    }
  }

  void add_rate(const std::string& name, const Surface& surface, bool plating, const Asker& asker) {
    const Metal metal = surface.metal.value_or(Metal{});
    const char* unit = plating ? plating_unit : corrosion_unit;
    const double factor = plating ? metal.plating() : metal.corrosion();
    add_reading(name, unit, "{0}", "{3} / 100", factor, surface, asker);
    for (const bool greatest : {false, true}) {
      const std::string full = name + (greatest ? ".max" : ".min");
      asker.path.claim(full, taken_);
      add_reading(full, unit, greatest == plating ? "{1}" : "{2}", "{3} / 100", factor, surface,
                  asker);
    }
  }

  /// Which way the current will flow is not known yet, so both.
  void add_default_rates(const Condition& electrode, Warnings& warnings) {
    const Asker asker{"the rate of " + in_quotes(electrode.name), Path("outputs")};
    try {
      const Surface whole = quantities_.surface(electrode, asker);
      add_rate(electrode.name + ".plating_rate", whole, true, asker);
      add_rate(electrode.name + ".corrosion_rate", whole, false, asker);
    } catch (const InputError& error) {
      warnings.emplace_back(error.what());
    }
  }

  const Setup& device_;
  const Quantities& quantities_;
  std::map<std::vector<bool>, std::vector<int>> readings_;
  std::vector<Output> list_;
  std::vector<PendingFormula> pending_;
  std::set<std::string> taken_;
  std::ptrdiff_t names_ = 0;
  std::ptrdiff_t points_ = 0;
};

}  // namespace

Outputs make_outputs(const v1::Problem& problem, const Constants& parameters, const Setup& device,
                     const Conditions& conditions, const Quantities& quantities, Warnings& warnings,
                     const std::stop_token& stop) {
  const Path list("outputs");
  list.limit(problem.outputs_size(), max_outputs, "outputs");
  Reader reader(device, quantities);
  if (problem.outputs().empty() || problem.default_outputs()) {
    reader.add_defaults(conditions, warnings);
  }
  for (int i = 0; i < problem.outputs_size(); ++i) {
    if (stop.stop_requested()) throw Cancelled();
    reader.read(problem.outputs(i), list[i]);
  }
  return std::move(reader).finish(parameters, conditions, warnings);
}

}  // namespace denkai::model
