#include "core/model/setup.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_groups = 50;

/// Of B - mu0 H, in T. Cobalt-iron saturates at 2.4.
constexpr double greatest_polarization = 5;

void warn_of_idle_angles(const v1::Problem& problem, Warnings& warnings) {
  for (const v1::Material& given : problem.materials()) {
    const int values =
        std::max({given.permittivity_size(), given.permeability_size(), given.conductivity_size()});
    if (given.angle() == 0 || values > 1) continue;
    warnings.push_back(fmt::format(
        "the angle of the material {} has no effect: it only turns a pair of principal values{}",
        in_quotes(given.name()), given.has_remanence() ? ", and not the remanence" : ""));
  }
}

/// In a current job, where a displacement current counts too.
bool conducts(const Material& material) {
  return material.conductivity + material.lag != geometry::Tensor{};
}

void check_outside(const Material& material, const Setup& setup) {
  const Path path("outside");
  const bool lags = material.lag != geometry::Tensor{};
  if (!setup.magnetic) {
    if (!setup.conduction && material.charge_density != 0) {
      path.refuse(Reason::ill_posed,
                  "the material outside has a charge density, so its charge is infinite");
    }
    if (lags && !(material.lag.isotropic() && material.conductivity.isotropic())) {
      path.refuse(Reason::not_applicable,
                  "with an alternating current, the material outside must be isotropic");
    }
  } else if (material.bh || material.magnetised() || material.current_density != 0.0 || lags ||
             (setup.harmonic() && material.conductivity != geometry::Tensor{})) {
    path.refuse(Reason::not_applicable,
                "the material outside cannot saturate, be a magnet, have losses or carry eddy "
                "currents or others. Draw that material as a large shape");
  }
}

}  // namespace

bool Setup::saturates() const {
  return std::ranges::any_of(regions, [](const Region& region) { return region.curve != nullptr; });
}

std::string Setup::quote(Vec3 p) const {
  p += center();
  const auto coordinate = [&](double value) {
    return std::abs(value) < resolution() ? 0 : value / unit;
  };
  if (dimensions == 2) return fmt::format("({:.9g}, {:.9g})", coordinate(p.x), coordinate(p.y));
  return fmt::format("({:.7g}, {:.7g}, {:.7g})", coordinate(p.x), coordinate(p.y), coordinate(p.z));
}

std::string Setup::describe(int figure) const {
  const Region& region = regions[figure];
  if (region.shape < 0) return "the space outside";
  return names.contains(region.name) ? in_quotes(region.name)
                                     : fmt::format("shape {}", region.shape + 1);
}

Vec3 Setup::point(const v1::Vector& given, const Path& path, bool present) const {
  return (dimensions == 2 ? lifted(path.point(given, present)) : path.point_3d(given, present)) -
         center();
}

void read_space(const v1::Problem& problem, Setup& setup) {
  Path("physics").require(problem.physics() != v1::PHYSICS_UNSPECIFIED);
  if (!v1::Physics_IsValid(problem.physics())) {
    Path("physics").refuse(Reason::invalid_value, "this version does not know that physics");
  }
  if (!v1::Space_IsValid(problem.space())) {
    Path("space").refuse(Reason::invalid_value, "this version does not know that space");
  }
  setup.axisymmetric = problem.space() == v1::SPACE_AXISYMMETRIC;
  setup.dimensions = problem.space() == v1::SPACE_3D ? 3 : 2;
  setup.conduction = problem.physics() == v1::PHYSICS_CURRENT;
  const bool eddy = problem.physics() == v1::PHYSICS_EDDY;
  setup.magnetic = eddy || problem.physics() == v1::PHYSICS_MAGNETOSTATIC;
  if (eddy && setup.dimensions == 3) {
    Path("physics").refuse(Reason::not_applicable, R"("eddy" is not supported in 3D yet)");
  }
  if (eddy || (setup.conduction && setup.dimensions == 2 && problem.has_frequency())) {
    Path("frequency").require(problem.has_frequency());
    setup.omega = 2 * pi * Path("frequency").positive(problem.frequency());
  } else if (problem.has_frequency()) {
    Path("frequency")
        .refuse(Reason::not_applicable,
                R"("frequency" needs "physics: eddy", or a "current" job in 2D)");
  }
  if (setup.dimensions == 3 && !problem.points().empty()) {
    Path("points").refuse(Reason::not_applicable, R"("points" is for 2D jobs)");
  }
  if (problem.has_length_unit()) setup.unit = Path("length_unit").positive(problem.length_unit());
  if (problem.has_depth() && problem.space() != v1::SPACE_PLANAR) {
    Path("depth").refuse(Reason::not_applicable,
                         fmt::format(R"("depth" is for planar jobs: {})",
                                     setup.axisymmetric ? "an axisymmetric one spans the whole turn"
                                                        : "in 3D, the shapes have their own"));
  }
}

Complex read_phase(double phase, const Setup& setup, const Path& path) {
  if (path.number(phase) != 0 && !setup.harmonic()) {
    path.refuse(Reason::not_applicable, R"(a phase needs a job with a "frequency")");
  }
  const Vec2 turn = geometry::direction(phase);
  return {turn.x, turn.y};
}

std::string describe_shape(const v1::Shape& shape, int index) {
  return shape.name().empty() ? fmt::format("shape {}", index + 1) : in_quotes(shape.name());
}

RegionMaker::RegionMaker(const v1::Problem& problem, Setup& setup, Warnings& warnings)
    : problem_(problem),
      setup_(setup),
      warnings_(warnings),
      materials_(problem, setup.omega, warnings) {
  warn_of_idle_angles(problem, warnings);
}

std::optional<Region> RegionMaker::outside() {
  std::optional<Region> region;
  if (!problem_.outside().empty() && problem_.outside() != "none") {
    region = {"(outside)", -1, problem_.outside(),
              materials_.find(problem_.outside(), Path("outside"), "\"outside\"")};
    warn_of_material(*region, "the space outside");
    if (setup_.conduction && !conducts(region->material)) region.reset();
  }
  if (problem_.has_applied_field() && !region) {
    Path("applied_field")
        .refuse(Reason::not_applicable,
                R"("applied_field" needs "outside": a material that carries it from far away)");
  }
  if (region) check_outside(region->material, setup_);
  return region;
}

Region RegionMaker::region_for(int index, bool sheet) {
  const v1::Shape& shape = problem_.geometry(index);
  const Path path = Path("geometry")[index] / "material";
  Region region{shape.name().empty() ? fmt::format("shape.{}", index + 1) : shape.name(), index,
                shape.material().empty() ? "vacuum" : shape.material()};
  if (region.material_name != "none") {
    if (sheet && !shape.material().empty()) {
      path.refuse(
          Reason::not_applicable,
          R"(a sheet of zero thickness has no material: give it a "thickness", or a condition)");
    }
    region.material = materials_.find(region.material_name, path, describe_shape(shape, index));
  }
  if (!sheet) warn_of_material(region, describe_shape(shape, index));
  if (setup_.magnetic) region.curve = region.material.bh;
  region.lines = shape.has_lines() || shape.facets().sheet();
  region.source = setup_.conduction || setup_.magnetic ? 0 : region.material.charge_density;
  return region;
}

void RegionMaker::add_copy(Region region, int copy) {
  const v1::Shape& shape = problem_.geometry(region.shape);
  const Path path = Path("geometry")[region.shape] / "name";
  const int figure = static_cast<int>(setup_.regions.size());
  if (shape.has_repeat()) region.name += fmt::format("_{}", copy + 1);
  if (!shape.name().empty()) {
    if (copy == 0) path.claim(shape.name(), taken_);
    setup_.names[shape.name()].push_back(figure);
    if (shape.has_repeat()) {
      path.claim(region.name, taken_);
      setup_.names[region.name].push_back(figure);
    }
  }
  const Path groups = Path("geometry")[region.shape] / "groups";
  groups.limit(shape.groups_size(), max_groups, "groups");
  std::set<std::string> own{shape.name()};
  for (int i = 0; i < shape.groups_size(); ++i) {
    groups[i].claim(shape.groups(i), own);
    setup_.names[shape.groups(i)].push_back(figure);
  }
  setup_.regions.push_back(std::move(region));
}

void RegionMaker::warn_of_material(const Region& region, const std::string& user) {
  if (setup_.magnetic) {
    if (region.material.charge_density != 0) {
      warnings_.push_back(
          fmt::format("the charge density in {} has no effect on a magnetic field", user));
    }
    const auto& curve = region.material.bh;
    if (!curve || !seen_curves_.insert(region.material_name).second) return;
    const double b = curve->measured();
    const double h = b * curve->at(b).secant;
    if (b - mu0 * h <= greatest_polarization) return;
    warnings_.push_back(
        fmt::format("the B-H curve of {} reaches {:.4g} T at {:.4g} A/m, which no real material "
                    "does. Without units, each point is H in A/m, then B in T",
                    in_quotes(region.material_name), b, h));
    return;
  }
  if (region.material.magnetised()) {
    warnings_.push_back(
        fmt::format("the remanence of {} has no effect on an electric field", user));
  }
  constexpr double metallic = 1e4;  // S/m
  if (!setup_.conduction) {
    if (region.material.conductivity.xx < metallic) return;
    warnings_.push_back(
        fmt::format("{} is taken as a dielectric, since an electrostatic job ignores the "
                    "conductivity of {}. For a metal body, use \"material: none\" and a condition",
                    user, in_quotes(region.material_name)));
  } else if (region.material_name != "none" && !conducts(region.material)) {
    warnings_.push_back(fmt::format("{} is left out of the domain, as {} does not conduct", user,
                                    in_quotes(region.material_name)));
  } else if (region.material.charge_density != 0) {
    warnings_.push_back(
        fmt::format("the charge density in {} has no effect on steady current", user));
  }
}

}  // namespace denkai::model
