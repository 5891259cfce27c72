#include "core/model/settings.h"

#include <fmt/core.h>

#include <algorithm>

#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr double least_tolerance = 1e-12;
constexpr double most_tolerance = 0.5;
constexpr int max_steps = 100;
constexpr int max_cells = 30'000;

template <class Number>
Number within(Number value, Number least, Number most, const char* key) {
  if (!(value >= least && value <= most)) {
    (Path("solve") / key)
        .refuse(Reason::invalid_value,
                fmt::format("\"{}\" must be from {} to {}", key, least, most));
  }
  return value;
}

void read_field_intensity(const v1::SolveSettings& given, Settings& settings) {
  const Path thresholds("solve.thresholds");
  const Path smoothing("solve.smoothing");
  if (given.refinement() != v1::REFINEMENT_FIELD_INTENSITY) {
    if (given.thresholds().empty() && !given.has_smoothing()) return;
    (given.has_smoothing() ? smoothing : thresholds)
        .refuse(Reason::not_applicable, "this setting needs \"refinement: field_intensity\"");
  }
  settings.refinement = Refinement::field_intensity;
  if (!v1::Smoothing_IsValid(given.smoothing())) {
    smoothing.refuse(Reason::invalid_value, "this version does not know that smoothing");
  }
  if (given.smoothing() == v1::SMOOTHING_LAPLACIAN) settings.smoothing = Smoothing::laplacian;
  if (given.smoothing() == v1::SMOOTHING_NONE) settings.smoothing = Smoothing::none;

  const auto& values = given.thresholds();
  if (values.empty()) return;
  const bool valid = values.size() == 3 && values[0] <= 1 && values[1] <= values[0] &&
                     values[2] <= values[1] && values[2] >= 0 && values[2] < 1;
  if (!valid) {
    thresholds.refuse(Reason::invalid_value,
                      "\"thresholds\" takes three fractions of the peak field, descending from at "
                      "most 1 to at least 0, as in [0.75, 0.5, 0.25]");
  }
  settings.thresholds = {values[0], values[1], values[2]};
}

void read_method(const v1::SolveSettings& given, Settings& settings) {
  const Path path("solve");
  if (!v1::Method_IsValid(given.method())) {
    (path / "method").refuse(Reason::invalid_value, "this version does not know that method");
  }
  if (given.method() == v1::METHOD_FEM) settings.method = Method::fem;
  if (given.method() == v1::METHOD_BEM) settings.method = Method::bem;
  if (given.method() == v1::METHOD_GRID) settings.method = Method::grid;
  if (given.weight() == v1::WEIGHT_UNSPECIFIED) return;
  if (!v1::Weight_IsValid(given.weight())) {
    (path / "weight").refuse(Reason::invalid_value, "this version does not know that weight");
  }
  if (settings.method == Method::fem || settings.method == Method::grid) {
    (path / "weight").refuse(Reason::not_applicable, R"("weight" needs "method: bem")");
  }
  if (given.has_order()) {
    (path / "order")
        .refuse(Reason::not_applicable,
                R"("weight" uses constant elements, so it takes no "order")");
  }
  settings.method = Method::bem;
  settings.weight = given.weight() == v1::WEIGHT_STANDARD ? Weight::standard : Weight::thin_plate;
  settings.steps = 0;
}

void read_grid(const v1::SolveSettings& given, Settings& settings) {
  const Path path("solve");
  if (settings.method != Method::grid) {
    if (!given.has_cells() && !given.has_interface()) return;
    const char* key = given.has_cells() ? "cells" : "interface";
    if (settings.method != Method::automatic) {
      (path / key).refuse(Reason::not_applicable, fmt::format(R"("{}" needs "method: grid")", key));
    }
    settings.method = Method::grid;
  }
  for (const auto& [key, is_given] : {std::pair("order", given.has_order()),
                                      {"size", given.has_size()},
                                      {"refinement", given.refinement() != v1::REFINEMENT_AUTO}}) {
    if (!is_given) continue;
    (path / key)
        .refuse(Reason::not_applicable,
                fmt::format(R"(a grid takes no "{}"; "cells" sets its size)", key));
  }
  if (!v1::Interface_IsValid(given.interface())) {
    (path / "interface").refuse(Reason::invalid_value, "this version does not know that interface");
  }
  if (given.interface() == v1::INTERFACE_HOMOGENIZED) settings.interface = Interface::homogenized;
  if (given.interface() == v1::INTERFACE_AVERAGED) settings.interface = Interface::averaged;
  if (given.interface() == v1::INTERFACE_STAIRCASE) settings.interface = Interface::staircase;
  if (!given.has_cells()) return;
  settings.cells = within<std::int64_t>(given.cells(), 2, max_cells, "cells");
  settings.steps = 0;
}

}  // namespace

Settings make_settings(const v1::Problem& problem) {
  const v1::SolveSettings& given = problem.solve();
  const Path path("solve");
  if (!v1::Refinement_IsValid(given.refinement())) {
    (path / "refinement")
        .refuse(Reason::invalid_value, "this version does not know that refinement");
  }
  Settings settings;
  const bool in_3d = problem.space() == v1::SPACE_3D;
  if (in_3d) settings.tolerance = 1e-2;
  read_method(given, settings);
  read_grid(given, settings);
  if (given.refinement() == v1::REFINEMENT_UNIFORM) settings.refinement = Refinement::uniform;
  read_field_intensity(given, settings);
  const bool magnetic =
      problem.physics() == v1::PHYSICS_MAGNETOSTATIC || problem.physics() == v1::PHYSICS_EDDY;
  if ((magnetic || problem.has_frequency()) && settings.refinement == Refinement::field_intensity) {
    (path / "refinement")
        .refuse(Reason::not_applicable,
                "field-intensity refinement is for electric jobs without a frequency");
  }
  const auto tied = [](const v1::Condition& condition) {
    return condition.has_periodic() || condition.has_antiperiodic() || condition.has_kelvin();
  };
  if (settings.refinement == Refinement::field_intensity &&
      std::ranges::any_of(problem.conditions(), tied)) {
    (path / "refinement")
        .refuse(Reason::not_applicable,
                "field-intensity refinement cannot keep periodic boundaries matched");
  }
  if (given.has_tolerance()) {
    settings.tolerance = within(given.tolerance(), least_tolerance, most_tolerance, "tolerance");
  }
  if (given.has_order())
    settings.order =
        within<std::int64_t>(given.order(), 1, in_3d ? max_order_3d : max_order, "order");
  if (given.has_steps())
    settings.steps = within<std::int64_t>(given.steps(), 0, max_steps, "steps");
  if (given.has_size()) settings.size = (path / "size").positive(given.size());
  if (given.has_time_limit())
    settings.time_limit = (path / "time_limit").positive(given.time_limit());
  if (given.has_max_unknowns()) {
    if (given.max_unknowns() == 0) {
      (path / "max_unknowns").refuse(Reason::invalid_value, "\"max_unknowns\" must be positive");
    }
    settings.max_unknowns = given.max_unknowns();
  }
  return settings;
}

}  // namespace denkai::model
