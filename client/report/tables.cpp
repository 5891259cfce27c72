#include "client/report/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "client/draw/captions.h"
#include "client/draw/scales.h"
#include "client/write/phasors.h"
#include "client/write/result_names.h"
#include "client/write/tables.h"

namespace denkai::client {
namespace {

using post::Overview;

constexpr int widest_matrix = 64;

/// The branches of the circuit that has this Maxwell matrix, with those to ground on the diagonal.
v1::OutputValue mutual_values(v1::OutputValue output) {
  const int size = output.matrix().labels_size();
  auto& values = *output.mutable_matrix()->mutable_values();
  for (int row = 0; row < size; ++row) {
    double sum = 0;
    for (int column = 0; column < size; ++column) {
      sum += values[row * size + column];
      values[row * size + column] *= -1;
    }
    values[row * size + row] = sum;
  }
  if (output.has_error()) output.set_error(size * output.error());
  return output;
}

ReportTable matrix_table(const v1::OutputValue& output, const std::string& kind,
                         const std::string& meaning) {
  const Figures figures = figures_of(output);
  const auto& labels = output.matrix().labels();
  ReportTable table{fmt::format("{}: {}", output.name(), kind), meaning, {figures.unit}};
  if (!figures.error.empty()) table.note += fmt::format(" Each {}.", figures.error_text());
  table.columns.insert(table.columns.end(), labels.begin(), labels.end());
  auto next = figures.values.begin();
  for (const std::string& label : labels) {
    auto& row = table.rows.emplace_back(1, label);
    row.insert(row.end(), next, next + labels.size());
    next += labels.size();
  }
  return table;
}

std::string tensor_text(const geometry::Tensor& k, const std::string& unit) {
  if (k.isotropic()) return quantity_text(k.xx, unit);
  const double degrees = angle_between({1, 0}, k.major_axis()) * 180 / pi;
  return fmt::format("{} at {:.4g}°, {} across", quantity_text(k.largest(), unit), degrees,
                     quantity_text(k.smallest(), unit));
}

std::string tensor_text(const geometry::Tensor& k, double along_z, const std::string& unit,
                        const Overview& overview) {
  const bool alike = !overview.in_3d || (k.isotropic() && k.xx == along_z);
  return tensor_text(k, unit) + (alike ? "" : ", " + quantity_text(along_z, unit) + " along z");
}

ReportTable model_table(const v1::Problem& problem, const Overview& overview) {
  ReportTable table{"Model"};
  table.rows = {{"Kind", kind_of_job(overview)},
                {"Unit of length", overview.unit == 0.0254 || overview.unit == 25.4e-6
                                       ? length_unit(overview.unit, overview.unit).name
                                       : quantity_text(overview.unit, "m")}};
  if (overview.axisymmetric) {
    table.rows.push_back({"Totals are for", "the whole turn"});
  } else if (!overview.in_3d) {
    table.rows.push_back({"Depth", quantity_text(overview.depth, "m")});
  }
  if (overview.harmonic()) {
    table.rows.push_back({"Frequency", quantity_text(overview.frequency, "Hz")});
    table.rows.push_back({"Phasors", "peak amplitudes, with exp(+jωt)"});
  }
  if (overview.applied_field) {
    table.rows.push_back({"Outside", problem.outside() + ", to infinity"});
    table.rows.push_back({"Applied field", applied_field_text(overview)});
  } else {
    table.rows.push_back({"Outside", "nothing: the domain ends with the shapes"});
  }
  std::map<std::string, double> sorted(problem.parameters().begin(), problem.parameters().end());
  for (const auto& [name, value] : sorted) {
    table.rows.push_back({"Parameter " + name, fmt::format("{:.12g}", value)});
  }
  return table;
}

ReportTable settings_table(const model::Settings& settings, const v1::Result& result) {
  constexpr std::array refinements{"by estimated error", "uniform", "by field intensity"};
  constexpr std::array smoothings{"field", "laplacian", "none"};
  const std::string sides = result.method() == v1::METHOD_BEM ? "panels" : "edges";
  ReportTable table{"Settings"};
  table.rows = {
      {"Tolerance", fmt::format("{:g}, relative", settings.tolerance)},
      {"Method", method_name(result)},
      {"Refinement", refinements.at(static_cast<int>(settings.refinement))},
      {"Order", settings.order ? std::to_string(*settings.order) : "chosen by the solver"},
      {"First mesh", settings.size ? sides + " up to " + quantity_text(*settings.size, "m")
                                   : "chosen by the solver"},
      {"Refinements", settings.steps ? std::to_string(*settings.steps) : "until within tolerance"}};
  if (settings.weight) {
    const bool standard = settings.weight == model::Weight::standard;
    table.rows.push_back(
        {"Weight", fmt::format("{}, on constant elements", standard ? "standard" : "thin plate")});
  }
  if (settings.refinement == model::Refinement::field_intensity) {
    table.rows.push_back({"Thresholds", fmt::format("{}", fmt::join(settings.thresholds, ", "))});
    table.rows.push_back({"Smoothing", smoothings.at(static_cast<int>(settings.smoothing))});
  }
  if (settings.max_unknowns)
    table.rows.push_back({"Limit", counted(*settings.max_unknowns, "unknown")});
  if (settings.time_limit)
    table.rows.push_back({"Time limit", duration_text(*settings.time_limit)});
  return table;
}

/// Some of the names, where there are many.
std::string list_text(std::vector<std::string> names) {
  constexpr std::size_t most_names = 12;
  if (const std::size_t count = names.size(); count > most_names) {
    names.resize(most_names);
    names.back() = fmt::format("and {} more", count - most_names + 1);
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

/// Each one's heading, and its value.
std::vector<std::array<std::string, 2>> properties_of(const Overview::Material& named,
                                                      const Overview& overview) {
  const model::Material& material = named.values;
  const std::string conductivity =
      tensor_text(material.conductivity, material.along_z.conductivity, "S/m", overview);
  if (overview.conduction && overview.harmonic()) {
    return {
        {"Conductivity, with dielectric loss", conductivity},
        {"Relative permittivity", tensor_text(1 / eps0 * material.permittivity, 0, "", overview)}};
  }
  if (overview.conduction) return {{"Conductivity", conductivity}};
  if (!overview.magnetic) {
    return {{"Relative permittivity",
             tensor_text(1 / eps0 * material.permittivity, 1 / eps0 * material.along_z.permittivity,
                         "", overview)},
            {"Charge density", quantity_text(material.charge_density, "C/m³")}};
  }
  const geometry::Vec3 remanence = lifted(material.remanence, material.along_z.remanence);
  std::vector<std::array<std::string, 2>> properties{
      {"Relative permeability",
       material.bh
           ? fmt::format("B–H curve, up to {:.0f}", material.permeability.xx)
           : tensor_text(material.permeability, material.along_z.permeability, "", overview)},
      {"Conductivity", conductivity}};
  if (overview.harmonic()) {
    const std::optional<double>& depth = named.skin_depth;
    properties.push_back(
        {"Skin depth", depth ? to_figures(std::array{*depth}, {}, "m", 3).value_text() : "–"});
  } else {
    properties.push_back(
        {"Remanence", material.magnetised() ? vector_text(remanence, "T", overview) : "–"});
  }
  return properties;
}

ReportTable materials_table(const Overview& overview) {
  ReportTable table{"Materials", "", {"Material"}};
  for (const auto& [heading, value] : properties_of({}, overview)) table.columns.push_back(heading);
  table.columns.emplace_back("Shapes");
  std::vector<std::vector<std::string>> users(overview.materials.size());
  for (const Overview::Body& body : overview.bodies) {
    if (body.material >= 0) users[body.material].push_back(body.name);
  }
  for (std::size_t m = 0; m < users.size(); ++m) {
    const Overview::Material& material = overview.materials[m];
    auto& row = table.rows.emplace_back(1, material.name);
    for (const auto& [heading, value] : properties_of(material, overview)) row.push_back(value);
    row.push_back(list_text(users[m]));
  }
  return table;
}

ReportTable coils_table(const v1::Problem& problem, const Overview& overview) {
  const char* way = overview.axisymmetric ? "along +φ, into the page" : "along +z, out of the page";
  if (overview.in_3d) way = "counter-clockwise about each shape's own z axis";
  ReportTable table{"Coils",
                    fmt::format("Positive turns carry the current {}.", way),
                    {"Coil", "Drive", "Conductor", "Turns"}};
  if (!overview.in_3d) table.columns.emplace_back("DC resistance");
  for (int c = 0; c < problem.coils_size(); ++c) {
    const v1::Coil& given = problem.coils(c);
    const Overview::Coil& coil = overview.coils[c];
    std::string conductor = given.solid() ? "solid" : "stranded";
    if (given.has_fill()) conductor += fmt::format(", {:g}% fill", 100 * given.fill());
    std::vector<std::string> turns;
    for (const v1::Winding& winding : given.turns()) {
      turns.push_back(fmt::format("{:g} in {}", winding.turns(), winding.shape()));
    }
    table.rows.push_back({coil.name, drive_text(coil, overview), conductor, list_text(turns),
                          coil.resistance > 0 ? quantity_text(coil.resistance, "Ohm") : "none"});
    table.rows.back().resize(table.columns.size());
  }
  return table;
}

ReportTable conditions_table(const Overview& overview) {
  ReportTable table{"Conditions",
                    overview.magnetic && !overview.in_3d
                        ? "On a wall that has no condition, A = 0: no flux crosses it."
                        : "No flux crosses a wall that has no condition.",
                    {"Condition", "Kind", "Value", "Boundaries"}};
  for (const auto* list : {&overview.conditions, &overview.points}) {
    for (const Overview::Condition& condition : *list) {
      table.rows.push_back({condition.name, condition.quantity, condition_text(condition),
                            fmt::format("{}", fmt::join(condition.boundaries, ", "))});
    }
  }
  return table;
}

std::string surfaces_text(const v1::Condition& condition) {
  std::vector<std::string> parts;
  for (const v1::Surface& surface : condition.polarization()) {
    parts.push_back(surface.curve() + (surface.at().empty() ? "" : " on " + surface.at()));
  }
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string metal_text(const v1::Metal& metal) {
  return fmt::format("{:g} g/mol, {:g} g/cm³, {:g}% efficient", 1e3 * metal.equivalent_weight(),
                     metal.density() / 1e3,
                     metal.has_efficiency() ? 100 * metal.efficiency() : 100);
}

ReportTable electrodes_table(const v1::Problem& problem) {
  ReportTable table{"Electrodes", "", {"Condition", "Polarisation", "Metal"}};
  for (const v1::Condition& condition : problem.conditions()) {
    if (condition.polarization().empty() && !condition.has_metal()) continue;
    table.rows.push_back({condition.name(), surfaces_text(condition),
                          condition.has_metal() ? metal_text(condition.metal()) : "not given"});
  }
  return table;
}

}  // namespace

ReportTable outputs_table(const v1::Result& result, v1::Physics physics) {
  ReportTable table{"",
                    "Errors cover the discretisation, not how well the job matches the device.",
                    {"Output", "Value", "Error", ""}};
  for (const v1::OutputValue& output : result.outputs()) {
    if (output.has_table()) continue;
    auto& row = table.rows.emplace_back(output_cells(output, physics));
    row.insert(row.begin(), output.name());
    row.resize(table.columns.size());
    if (!output.imag().empty()) row.back() = polar_text(output);
    if (!output.has_matrix()) continue;
    row.back() = output.matrix().labels_size() > widest_matrix ? "in its CSV file" : "below";
  }
  return table;
}

std::vector<ReportTable> matrix_tables(const v1::Result& result) {
  std::vector<ReportTable> tables;
  for (const v1::OutputValue& output : result.outputs()) {
    if (!output.has_matrix() || output.matrix().labels_size() > widest_matrix) continue;
    if (output.unit() == "H") {
      tables.push_back(matrix_table(output, "inductance matrix",
                                    "Flux linkage per current; incremental where iron saturates."));
      continue;
    }
    const bool capacitive = output.unit() == "F";
    tables.push_back(matrix_table(output, "Maxwell matrix", capacitive ? "Q = C V." : "I = G V."));
    tables.push_back(matrix_table(mutual_values(output),
                                  capacitive ? "mutual capacitances" : "mutual conductances",
                                  "Between each pair; on the diagonal, to ground."));
  }
  return tables;
}

ReportTable steps_table(const v1::Result& result) {
  const char* elements = result.method() == v1::METHOD_BEM ? "Panels" : "Elements";
  ReportTable table{"", "", {"Step", "Unknowns", elements, "Error", "Time"}};
  const bool iterated = std::ranges::any_of(result.steps(), &v1::Step::has_iterations);
  const bool conditioned = std::ranges::any_of(result.steps(), &v1::Step::has_condition);
  if (iterated) {
    table.columns.emplace_back("Iterations");
    table.note =
        "The iterations are those of Newton's method where there are curves to follow, and else of "
        "the linear solver.";
  }
  if (conditioned) table.columns.emplace_back("Condition number");
  const auto grouped = [](std::uint64_t count) {
    const std::string text = counted(count, "");
    return text.substr(0, text.find(' '));
  };
  for (const v1::Step& step : result.steps()) {
    table.rows.push_back({std::to_string(step.index() + 1), grouped(step.unknowns()),
                          grouped(step.elements()),
                          step.has_error() ? fmt::format("{:.1e}", step.error()) : "no estimate",
                          duration_text(step.seconds())});
    if (iterated) table.rows.back().push_back(std::to_string(step.iterations()));
    if (conditioned) table.rows.back().push_back(fmt::format("{:.3g}", step.condition()));
  }
  return table;
}

std::vector<ReportTable> job_tables(const v1::Problem& problem, const Overview& overview,
                                    const v1::Result& result) {
  std::vector tables{model_table(problem, overview), settings_table(overview.settings, result),
                     materials_table(overview)};
  if (!overview.coils.empty()) tables.push_back(coils_table(problem, overview));
  if (!overview.conditions.empty() || !overview.points.empty() || !overview.applied_field)
    tables.push_back(conditions_table(overview));
  tables.push_back(electrodes_table(problem));
  if (tables.back().rows.empty()) tables.pop_back();
  return tables;
}

}  // namespace denkai::client
