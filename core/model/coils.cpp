#include "core/model/coils.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/linalg/legendre.h"
#include "core/model/composites.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_coils = 1000;
constexpr int max_windings = 20'000;
constexpr int max_voltage_driven = 50;

/// The integral of x^power over what is visible of a figure, by Green's formula.
double moment(const Device& device, int figure, int power) {
  const geometry::Layout& layout = device.layout;
  const std::vector<int>& edges = device.edges_at[figure];
  const double base = layout.edges[edges.front()].curve.at(0.5).x;
  const auto primitive = [&](double x) {
    if (power < 0) return std::log(x / base);
    return power == 0 ? x - base : (x - base) * (x + base) / 2;
  };
  double sum = 0;
  for (const int e : edges) {
    const geometry::Curve& curve = layout.edges[e].curve;
    const int sign = static_cast<int>(layout.edges[e].owners[0] == figure) -
                     static_cast<int>(layout.edges[e].owners[1] == figure);
    const auto integrand = [&](double t) { return primitive(curve.at(t).x) * curve.velocity(t).y; };
    if (sign != 0) sum += sign * linalg::integrate(integrand, 0, 1);
  }
  return sum;
}

std::optional<Section> plane_section(const Device& device, int figure, bool ring,
                                     const Path& path) {
  if (device.figures[figure].kind != geometry::Figure::Kind::area) {
    path.refuse(Reason::not_applicable,
                fmt::format("{} is a sheet or a hole, and has no area for a current to flow in",
                            device.describe(figure)));
  }
  const std::vector<int>& edges = device.edges_at[figure];
  const auto borders = [&](int e) {
    return std::ranges::count(device.layout.edges[e].owners, figure) == 1;
  };
  if (std::ranges::none_of(edges, borders)) return std::nullopt;
  const auto on_axis = [&](int e) {
    return device.layout.edges[e].curve.bounds().low.x <= device.layout.tolerance;
  };
  const bool reaches_axis = device.axisymmetric && std::ranges::any_of(edges, on_axis);
  if (ring && reaches_axis) return Section{.reaches_axis = true};
  const double area = moment(device, figure, ring ? -1 : 0);
  const double swept = device.axisymmetric && !ring ? moment(device, figure, 1) : area;
  return Section{area, device.circuit() * swept, reaches_axis};
}

class Winder {
 public:
  Winder(Setup& device, const SectionOf& section_of, Names& names, Warnings& warnings)
      : device_(device), section_of_(section_of), names_(names), warnings_(warnings) {}

  void add(const v1::Coil& given, const Path& path) {
    (path / "name").claim(given.name(), taken_);
    const bool any_solid = given.solid() || std::ranges::any_of(given.turns(), &v1::Winding::solid);
    if (any_solid && device_.dimensions == 3) {
      (path / "solid")
          .refuse(Reason::not_applicable, "a 3D winding is stranded: its current is even");
    }
    (path / "turns").require(!given.turns().empty());
    (path / "turns").limit(windings_ += given.turns_size(), max_windings, "windings");
    Coil& coil = device_.coils.emplace_back(Coil{given.name()});
    if (given.resistance() != 0)
      coil.series_resistance = (path / "resistance").positive(given.resistance());
    coil.resistance = coil.series_resistance;
    const double fill = read_fill(given, path / "fill");
    for (int i = 0; i < given.turns_size(); ++i) {
      wind(given.turns(i), given.solid() || given.turns(i).solid(), fill, (path / "turns")[i]);
    }
    if (fill < 1 && coil.resistance == given.resistance()) {
      warnings_.push_back(fmt::format(
          R"("fill" has no effect on the coil {}: its shapes' material does not conduct)",
          in_quotes(coil.name)));
    }
    read_drive(given, path);
    if (any_solid && !device_.axisymmetric && !device_.harmonic()) {
      warnings_.push_back(fmt::format(
          R"("solid" has no effect on the coil {}: a steady current fills a straight bar evenly)",
          in_quotes(coil.name)));
    }
  }

  /// Gives each material with a current density a coil of its own.
  void add_current_densities() {
    std::map<std::string, int> coils;
    for (int figure = 0; figure < std::ssize(device_.regions); ++figure) {
      Region& region = device_.regions[figure];
      const Complex density = region.material.current_density;
      if (density == 0.0) continue;
      const Path path = Path("geometry")[region.shape] / "material";
      if (solid_.contains(figure)) {
        path.refuse(Reason::ill_posed,
                    fmt::format("{} is a solid conductor, whose coil sets its current. Its "
                                R"(material cannot have a "current_density" too)",
                                device_.describe(figure)));
      }
      const std::optional<Section> section = section_of_(figure, false, path);
      if (!section) continue;
      const auto [entry, fresh] = coils.try_emplace(region.material_name, device_.coils.size());
      if (fresh) device_.coils.push_back({.current = density, .implicit = true});
      const double conductivity = region.material.conductivity.xx;
      region.windings.push_back(
          {entry->second, 1, section->area, conductivity > 0 ? section->volume / conductivity : 0});
    }
  }

 private:
  static double read_fill(const v1::Coil& given, const Path& path) {
    if (!given.has_fill()) return 1;
    if (given.solid()) path.refuse(Reason::not_applicable, R"(a solid coil has no "fill")");
    if (path.positive(given.fill()) > 1)
      path.refuse(Reason::invalid_value, R"("fill" is a fraction, at most 1)");
    return given.fill();
  }

  void read_drive(const v1::Coil& given, const Path& path) {
    Coil& coil = device_.coils.back();
    const std::string name = in_quotes(coil.name);
    if (given.drive_case() == v1::Coil::DRIVE_NOT_SET) {
      path.refuse(Reason::missing_field,
                  fmt::format(R"(the coil {} needs a "current" or a "voltage")", name));
    }
    Vec2 turn = geometry::direction((path / "phase").number(given.phase()));
    if (given.phase() != 0 && !device_.harmonic()) {
      warnings_.push_back(
          fmt::format(R"(the phase of the coil {} has no effect in a magnetostatic job)", name));
      turn = {1, 0};
    }
    if (given.has_current()) {
      coil.current = (path / "current").amount(given.current()) * Complex(turn.x, turn.y);
      return;
    }
    const Complex voltage = (path / "voltage").amount(given.voltage()) * Complex(turn.x, turn.y);
    if (device_.harmonic()) {
      (path / "voltage")
          .limit(++voltage_driven_, max_voltage_driven, "coils that a voltage drives");
      coil.voltage = voltage;
    } else if (coil.resistance > 0) {
      coil.current = voltage / coil.resistance;
    } else {
      (path / "voltage")
          .refuse(
              Reason::ill_posed,
              fmt::format(
                  R"(the coil {} has no resistance, so a steady voltage would drive an infinite current. Give its shapes a material that conducts, or give it a "resistance")",
                  name));
    }
  }

  std::map<int, Section> visible_figures(const std::string& name, bool ring, const Path& path) {
    path.require(!name.empty());
    std::map<int, Section> sections;
    for (const int figure : names_.figures(name, path)) {
      if (const auto section = section_of_(figure, ring, path)) sections[figure] = *section;
    }
    if (sections.empty()) names_.refuse_hidden(name, path);
    return sections;
  }

  void check_region(int figure, const Section& section, bool solid, const Path& path) const {
    const Region& region = device_.regions[figure];
    const std::string shape = device_.describe(figure);
    const int coil = static_cast<int>(device_.coils.size()) - 1;
    if (!region.windings.empty() && region.windings.back().coil == coil) {
      path.refuse(Reason::duplicate_name, shape + " is listed twice");
    }
    if (!region.windings.empty() && (solid || solid_.contains(figure))) {
      path.refuse(Reason::ill_posed,
                  fmt::format("{} is in the coil {} too, and a solid conductor can be in only one",
                              shape, in_quotes(device_.coils[region.windings.back().coil].name)));
    }
    if (solid && device_.harmonic() && region.mass == 0) {
      path.refuse(
          Reason::ill_posed,
          fmt::format(
              "{} is in a solid coil, but {} does not conduct. Give it a material that does", shape,
              in_quotes(region.material_name)));
    }
    if (solid && section.reaches_axis) {
      path.refuse(Reason::ill_posed,
                  fmt::format("{} reaches the axis, which would short a solid turn. Give it a "
                              "bore, or leave it out of the coil",
                              shape));
    }
  }

  void add_impedance(int figure, const Section& section, bool solid, double fill, Winding& winding,
                     const Path& path) {
    Region& region = device_.regions[figure];
    Complex factor = 1;
    if (const auto& wire = region.material.wire) {
      if (solid || fill < 1 || !region.windings.empty()) {
        path.refuse(Reason::not_applicable,
                    fmt::format(R"({} is wound from "wire", which sets its fill. It cannot be )"
                                R"(solid, have a "fill", or be in two coils)",
                                device_.describe(figure)));
      }
      fill = std::abs(winding.density) * wire->strands * pi / 4 * wire->diameter * wire->diameter;
      if (fill > 1) {
        warnings_.push_back(
            fmt::format("the wire does not fit into {}: it would fill {:.3g} times its area",
                        device_.describe(figure), fill));
      }
      factor = wind_wire(device_.omega, fill, region.material);
    }
    const double conductivity = fill * region.material.conductivity.xx;
    if (conductivity == 0) return;
    const double steady = winding.density * winding.density * section.volume / conductivity;
    winding.resistance = steady * factor.real();
    Coil& coil = device_.coils.back();
    coil.resistance += steady;
    if (!solid || !device_.harmonic()) coil.series_resistance += winding.resistance;
    coil.series_reactance += steady * factor.imag();
  }

  void wind(const v1::Winding& given, bool solid, double fill, const Path& path) {
    const double turns = (path / "turns").amount(given.turns());
    if (turns == 0) (path / "turns").refuse(Reason::invalid_value, "a winding cannot have 0 turns");
    const bool ring = solid && device_.axisymmetric;
    const std::map<int, Section> figures = visible_figures(given.shape(), ring, path / "shape");
    const bool repeated = figures.size() > 1 && device_.regions[figures.begin()->first].shape ==
                                                    device_.regions[figures.rbegin()->first].shape;
    if (repeated && (solid || std::abs(turns) < static_cast<double>(figures.size()))) {
      warnings_.push_back(
          fmt::format("the {} copies of {} share the current of its turns, in parallel. For turns "
                      "in series, name each: {}_1, {}_2",
                      figures.size(), in_quotes(given.shape()), given.shape(), given.shape()));
    }
    double whole = 0;
    for (const auto& [figure, section] : figures) {
      check_region(figure, section, solid, path / "shape");
      whole += section.area;
    }
    for (const auto& [figure, section] : figures) {
      Region& region = device_.regions[figure];
      Winding winding{static_cast<int>(device_.coils.size()) - 1, turns / whole,
                      turns * section.area / whole};
      add_impedance(figure, section, solid, fill, winding, path / "shape");
      region.windings.push_back(winding);
      region.ring = ring;
      if (solid) solid_.insert(figure);
      if (!solid) region.mass = 0;
      if (solid && device_.harmonic()) region.solid = solids_;
    }
    if (solid && device_.harmonic()) ++solids_;
  }

  Setup& device_;
  const SectionOf& section_of_;
  int solids_ = 0;
  Names& names_;
  Warnings& warnings_;
  std::set<std::string> taken_;
  std::set<int> solid_;
  std::ptrdiff_t windings_ = 0;
  int voltage_driven_ = 0;
};

}  // namespace

void add_coils(const v1::Problem& problem, Setup& device, const SectionOf& section_of, bool driven,
               Names& names, Warnings& warnings) {
  const Path list("coils");
  if (!device.magnetic) {
    if (problem.coils().empty()) return;
    list.refuse(Reason::not_applicable, R"("coils" needs "physics: magnetostatic" or "eddy")");
  }
  list.limit(problem.coils_size(), max_coils, "coils");
  Winder winder(device, section_of, names, warnings);
  for (int i = 0; i < problem.coils_size(); ++i) winder.add(problem.coils(i), list[i]);

  winder.add_current_densities();
  if (device.coils.empty() && !driven) {
    warnings.emplace_back(
        "there is no field: the job has no coil, applied field or magnet that acts");
  }
}

void add_coils(const v1::Problem& problem, Device& device, Names& names, Warnings& warnings) {
  const auto magnet = [](const Region& region) { return region.rest != Vec2{}; };
  const bool driven =
      std::ranges::any_of(device.regions, magnet) ||
      (device.open && device.open->applied_field != Vec2{}) ||
      std::ranges::any_of(problem.conditions(), &v1::Condition::has_vector_potential) ||
      std::ranges::any_of(problem.conditions(), &v1::Condition::has_mixed) ||
      std::ranges::any_of(problem.points(), &v1::PointCondition::has_current);
  const auto section_of = [&](int figure, bool ring, const Path& path) {
    return plane_section(device, figure, ring, path);
  };
  add_coils(problem, device, section_of, driven, names, warnings);
  for (std::size_t r = 0; r < device.regions.size(); ++r) {
    device.solids = std::max(device.solids, device.regions[r].solid + 1);
    device.coefficients[r] = device.coefficient(device.regions[r].material);  // wires change it
  }
}

}  // namespace denkai::model
