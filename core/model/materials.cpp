#include "core/model/materials.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/model/composites.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Tensor;

constexpr int max_materials = 20'000;
constexpr double max_anisotropy = 1e8;
constexpr Tensor identity{1, 0, 1};

/// Roschke's fit of the relative permeability to B.
struct PermeabilityFit {
  double initial;
  double knee;
  double rise;
  double damping;
  double exponent;
  /// The B past which the material counts as saturated.
  double end;

  [[nodiscard]] double at(double b) const {
    const double x = b / knee;
    return 1 + (initial - 1 + rise * x) / (1 + damping * x + std::pow(x, exponent));
  }
};

struct BuiltIn {
  const char* name;
  double permittivity = 1;
  double conductivity = 0;
  double permeability = 1;
  std::optional<PermeabilityFit> fit;
  /// Its figures would mislead in an electric job.
  bool only_magnetic = false;
};

// docs/materials.md lists these, with their sources.
constexpr auto built_in = std::to_array<BuiltIn>({
    {"vacuum", 1, 0},
    {"air", 1.00059, 0},
    {"copper", 1, 58e6},
    {"aluminium", 1, 37.7e6},
    {"ptfe", 2.1, 0},
    {"polyethylene", 2.25, 0},
    {"fr4", 4.4, 0},
    {"alumina", 9.8, 0},
    {"seawater", 72, 4.8},
    {"stainless_steel", 1, 1.45e6},
    {.name = "carbon_steel",
     .conductivity = 6.99e6,
     .fit = PermeabilityFit{200, 1.17, 8100, 2.59, 10, 2.5}},
    {.name = "electrical_steel",
     .fit = PermeabilityFit{1210, 1.16, 24630, 2.44, 14, 2.08},
     .only_magnetic = true},
    {.name = "mu_metal",
     .conductivity = 1.82e6,
     .fit = PermeabilityFit{27300, 0.46, 1037500, 3.67, 10, 0.8}},
    {.name = "ferrite", .conductivity = 0.1, .permeability = 2200, .only_magnetic = true},
});

/// The points crowd toward the origin, where the permeability changes fastest.
Magnetization tabulate(const PermeabilityFit& fit) {
  constexpr int intervals = 200;
  std::vector<Magnetization::Point> points;
  for (int i = 0; i <= intervals; ++i) {
    const double b = fit.end * i * i / (intervals * intervals);
    points.push_back({b, b / (mu0 * fit.at(b))});
  }
  return Magnetization(points);
}

bool uses(const v1::Problem& problem, std::string_view material) {
  return problem.outside() == material ||
         std::ranges::count(problem.geometry(), material, &v1::Shape::material) > 0;
}

/// In the plane, and along z.
std::pair<Tensor, double> property(const google::protobuf::RepeatedField<double>& values,
                                   int dimensions, double angle, double fallback,
                                   const Path& path) {
  if (values.size() > 1 && values.size() != dimensions) {
    path.refuse(Reason::invalid_value,
                fmt::format("a property has one value, or {} principal values",
                            dimensions == 2 ? "two" : "in 3D three"));
  }
  std::array<double, 3> principal{};
  principal.fill(values.empty() ? fallback : values[0]);
  std::ranges::copy(values, principal.begin());
  if (fallback == 0 && principal == std::array<double, 3>{}) return {};
  for (double& value : principal) value = path.positive(value);
  if (std::ranges::max(principal) > max_anisotropy * std::ranges::min(principal)) {
    path.refuse(Reason::limit_exceeded,
                fmt::format("principal values may differ by at most {:g} times", max_anisotropy));
  }
  return {Tensor::principal(principal[0], principal[1], geometry::direction(angle)), principal[2]};
}

Material read_material(const v1::Material& given, int dimensions, const Path& path) {
  const double angle = (path / "angle").number(given.angle());
  const auto permittivity =
      property(given.permittivity(), dimensions, angle, 1, path / "permittivity");
  const auto permeability =
      property(given.permeability(), dimensions, angle, 1, path / "permeability");
  const auto conductivity =
      property(given.conductivity(), dimensions, angle, 0, path / "conductivity");
  const geometry::Vec3 remanence =
      dimensions == 2 ? geometry::lifted((path / "remanence").point(given.remanence()))
                      : (path / "remanence").point_3d(given.remanence());
  return {eps0 * permittivity.first,
          permeability.first,
          conductivity.first,
          (path / "charge_density").amount(given.charge_density()),
          nullptr,
          remanence.xy(),
          {eps0 * permittivity.second, permeability.second, conductivity.second, remanence.z}};
}

/// Of the whole stack, where the material is laminated.
Magnetization read_curve(v1::Material given, const Path& path) {
  if (!given.permeability().empty()) {
    (path / "permeability")
        .refuse(Reason::not_applicable,
                R"(a material has a "permeability" or a "bh" curve, not both)");
  }
  const double fill = read_fill(given.lamination(), path / "lamination");
  if (fill < 1) std::ignore = make_magnetization(given, path / "bh");  // mixing could hide a fault
  for (v1::BHPoint& point : *given.mutable_bh()) {
    point.set_b(fill * point.b() + (1 - fill) * mu0 * point.h());
  }
  return make_magnetization(given, path / "bh");
}

void set_curve(Magnetization curve, Material& material) {
  material.permeability = 1 / (mu0 * curve.least_reluctivity()) * identity;
  material.along_z.permeability = material.permeability.xx;
  material.bh = std::make_shared<const Magnetization>(std::move(curve));
}

}  // namespace

Materials::Materials(const v1::Problem& problem, double omega, Warnings& warnings) {
  const bool magnetic =
      problem.physics() == v1::PHYSICS_MAGNETOSTATIC || problem.physics() == v1::PHYSICS_EDDY;
  for (const BuiltIn& entry : built_in) {
    if (entry.only_magnetic && !magnetic) continue;
    Material& material = materials_[entry.name];
    material = {entry.permittivity * eps0 * identity, entry.permeability * identity,
                entry.conductivity * identity};
    material.along_z = {entry.permittivity * eps0, entry.permeability, entry.conductivity};
    if (entry.fit && uses(problem, entry.name)) set_curve(tabulate(*entry.fit), material);
    if (!magnetic) material.lag = omega * material.permittivity;
  }
  const Path list("materials");
  list.limit(problem.materials_size(), max_materials, "materials");
  std::set<std::string> names;
  for (int i = 0; i < problem.materials_size(); ++i) {
    const v1::Material& given = problem.materials(i);
    const Path path = list[i];
    (path / "name").claim(given.name(), names);
    if (given.name() == "none") {
      (path / "name")
          .refuse(Reason::invalid_value, "\"none\" means no material: choose another name");
    }
    Material& material = materials_[given.name()];
    material = read_material(given, problem.space() == v1::SPACE_3D ? 3 : 2, path);
    if (!given.bh().empty()) set_curve(read_curve(given, path), material);
    add_structure(problem, i, omega, material, warnings);
  }
}

const Material& Materials::find(const std::string& name, const Path& path,
                                const std::string& user) const {
  if (const auto found = materials_.find(name); found != materials_.end()) return found->second;
  if (std::ranges::count(built_in, name, &BuiltIn::name) > 0) {
    path.refuse(Reason::not_applicable,
                fmt::format("{} uses {}, which is built in for magnetic jobs only. Define its "
                            "electric properties under \"materials\".",
                            user, in_quotes(name)));
  }
  std::vector<std::string> known{"none"};
  for (const auto& [other, material] : materials_) known.push_back(other);
  const std::string hint = did_you_mean(name, known);
  path.refuse(Reason::unknown_material,
              fmt::format("{} uses the unknown material {}.{} {} it under \"materials\".", user,
                          in_quotes(name), hint, hint.empty() ? "Define" : "Otherwise define"));
}

}  // namespace denkai::model
