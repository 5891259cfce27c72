#include "core/post/descriptions.h"

#include <fmt/core.h>

#include <tuple>

#include <algorithm>

#include "denkai/v1/problem.pb.h"

namespace denkai::post {
namespace {

Overview::Condition describe(const v1::Condition& given) {
  Overview::Condition condition{.name = given.name()};
  condition.boundaries.assign(given.at().begin(), given.at().end());
  if (condition.boundaries.empty()) condition.boundaries.push_back(given.name());
  const auto set = [&](std::string quantity, std::string unit, std::optional<double> value) {
    condition.quantity = std::move(quantity);
    condition.unit = std::move(unit);
    condition.value = value;
  };
  const auto set_varying = [&](const char* quantity, const char* unit,
                               const v1::BoundaryValue& value) {
    if (!value.has_expression()) return set(quantity, unit, value.constant());
    set(quantity, unit, std::nullopt);
    const v1::Expression& formula = value.expression();
    condition.expression = formula.has_scale() && formula.scale() != 1
                               ? fmt::format("{:g} * ({})", formula.scale(), formula.text())
                               : formula.text();
  };
  if (given.has_potential()) set_varying("potential", "V", given.potential());
  if (given.has_charge()) set("charge", "C", given.charge());
  if (given.has_surface_charge()) set_varying("surface_charge", "C/m2", given.surface_charge());
  if (given.has_current()) set("current", "A", given.current());
  if (given.has_current_density()) set_varying("current_density", "A/m2", given.current_density());
  if (given.has_insulating()) set("insulating", "", std::nullopt);
  if (given.has_vector_potential())
    set_varying("vector_potential", "Wb/m", given.vector_potential());
  const auto set_word = [&](const char* quantity, const std::string& word) {
    set(quantity, "", std::nullopt);
    condition.word = word;
  };
  if (given.has_flux())
    set_word("flux", given.flux() == v1::FLUX_DIRECTION_NORMAL ? "normal" : "tangential");
  if (given.has_mixed())
    set_word("mixed", fmt::format("coefficient {:.4g}", given.mixed().coefficient()));
  if (given.has_kelvin()) set_word("kelvin", given.kelvin());
  if (given.has_periodic()) set_word("periodic", given.periodic());
  if (given.has_antiperiodic()) set_word("antiperiodic", given.antiperiodic());
  condition.phase = given.phase();
  return condition;
}

Overview::Condition describe(const v1::PointCondition& given, const model::Setup& setup) {
  const std::string place = setup.quote(setup.point(given.at(), model::Path("points")));
  Overview::Condition point{
      .name = given.name(), .boundaries = {"at " + place}, .phase = given.phase()};
  if (given.has_potential()) {
    std::tie(point.quantity, point.unit, point.value) =
        std::tuple("level", setup.potential_unit(), given.potential());
  } else {
    std::tie(point.quantity, point.unit, point.value) = std::tuple(
        "point source", given.has_charge() ? "C" : "A", given.charge() + given.current());
  }
  return point;
}

Overview::Coil describe(const v1::Coil& given, bool harmonic) {
  return {.name = given.name(),
          .drive = given.has_current() ? given.current() : given.voltage(),
          .unit = given.has_current() ? "A" : "V",
          .phase = harmonic ? given.phase() : 0};
}

}  // namespace

Overview describe(const v1::Problem& problem, const model::Setup& setup,
                  const model::Settings& settings) {
  Overview overview;
  overview.conduction = setup.conduction;
  overview.magnetic = setup.magnetic;
  overview.frequency = setup.harmonic() ? problem.frequency() : 0;
  overview.axisymmetric = setup.axisymmetric;
  overview.in_3d = setup.dimensions == 3;
  if (overview.axisymmetric) overview.axes = {"r", "z"};
  if (overview.in_3d) overview.axes.emplace_back("z");
  overview.unit = setup.unit;
  overview.depth = problem.has_depth() ? problem.depth() : 1;
  overview.settings = settings;
  if (const v1::Vector& applied = problem.applied_field(); setup.unbounded()) {
    overview.applied_field = {applied.x(), applied.y(), applied.z()};
  }
  for (const v1::Condition& given : problem.conditions()) {
    overview.conditions.push_back(describe(given));
  }
  for (const v1::PointCondition& given : problem.points()) {
    overview.points.push_back(describe(given, setup));
  }
  for (const v1::Coil& given : problem.coils()) {
    overview.coils.push_back(describe(given, setup.harmonic()));
  }
  return overview;
}

std::string caption_of(const model::Region& region, const v1::Problem& problem) {
  if (region.shape < 0) return "";
  const std::string& shape = problem.geometry(region.shape).name();
  const bool told = std::ranges::any_of(problem.conditions(), [&](const auto& condition) {
    return condition.name() == region.name || condition.name() == shape;
  });
  const std::string& material = region.material_name;
  const bool plain = material == "vacuum" || material == "none";
  if (told || shape.empty()) return plain ? "" : material;
  if (plain || material == region.name) return region.name;
  return fmt::format("{} ({})", region.name, material);
}

}  // namespace denkai::post
