#include "core/model/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/mesh/mesher.h"
#include "core/model/coils.h"
#include "core/model/gauge.h"
#include "core/model/plane_quantities.h"
#include "core/model/points.h"
#include "core/model/spelling.h"
#include "core/model/ties.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

/// The least width of any cell, and where that is. Those by an arc may be left out, as those in a
/// cusp are narrow by nature.
std::pair<double, Vec2> narrowest_cell(const mesh::Mesh& mesh, bool curved_too) {
  std::pair<double, Vec2> narrowest{geometry::Box::far, {}};
  for (int t = 0; t < mesh.size(); ++t) {
    const mesh::TriangleMap::Image image = mesh.map(t)(mesh::reference_center);
    const double width = image.determinant() / std::max(norm(image.du), norm(image.dv));
    const auto curved = [&](int cell) { return cell >= 0 && !mesh.cells()[cell].straight(); };
    const bool skipped =
        !curved_too && (curved(t) || std::ranges::any_of(mesh[t].neighbours, curved));
    if (width < narrowest.first && !skipped) narrowest = {width, image.position};
  }
  return narrowest;
}

/// Coordinates typed to six or seven digits leave slivers where outlines were meant to meet.
void warn_of_slivers(const v1::Problem& problem, const Device& device, const mesh::Mesh& mesh,
                     Warnings& warnings) {
  const auto [width, where] = narrowest_cell(mesh, false);
  const auto meant = [least = width](const v1::Shape& shape) {
    return shape.polyline().has_thickness() && shape.polyline().thickness() < 20 * least;
  };
  if (width > 1e-7 * device.size || std::ranges::any_of(problem.geometry(), meant)) return;
  warnings.push_back(
      fmt::format("outlines come within {:.1g} m of each other near {}. If they are meant to meet, "
                  "give their coordinates more digits",
                  width, device.quote(where)));
}

double level_for(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh) {
  if (!device.open) return 0;
  const Gauge gauge = make_gauge(device, conditions, mesh);
  const bool follows_infinity = gauge.infinity_held &&
                                std::ranges::all_of(gauge.islands, &Gauge::Island::open) &&
                                std::ranges::count(gauge.held, true) == 0;
  return follows_infinity ? dot(device.gradient_for(device.open->applied_field), device.origin) : 0;
}

}  // namespace

const char* find_speciality(const Model& model) {
  if (model.device.conduction && model.device.harmonic()) return "an alternating current";
  if (!model.conditions.points.empty()) return R"(a job with "points")";
  const bool surface_current =
      model.device.magnetic &&
      std::ranges::count(model.conditions.list, Condition::Kind::flux, &Condition::kind) > 0;
  return model.conditions.mixed() || surface_current ? "a job with a mixed condition" : nullptr;
}

mesh::Mesh make_mesh(const Device& device, const Conditions& conditions, double tolerance,
                     double size, const std::stop_token& stop) {
  const double aspect = std::sqrt(tolerance / (150 * std::numeric_limits<double>::epsilon()));
  try {
    return mesh::generate(
        device.layout, {size, std::max(aspect, 100.0), conditions.slits, conditions.copies}, stop);
  } catch (const SolveError& error) {
    Path("geometry").refuse(Reason::limit_exceeded, error.what());
  }
}

Model make_model(const v1::Problem& problem, const std::stop_token& stop) {
  const Constants parameters = read_parameters(problem);
  const Settings settings = make_settings(problem);
  Warnings warnings = first_warnings(problem);
  Device device = make_device(problem, warnings, stop);
  Names names(device);
  Conditions conditions = make_conditions(problem, parameters, device, names, warnings, stop);
  add_coils(problem, device, names, warnings);

  mesh::Mesh mesh = make_mesh(device, conditions, settings.tolerance, geometry::Box::far, stop);
  conditions.points = read_points(problem, device, conditions, mesh);
  check_ties(device, conditions, mesh, warnings);
  const std::vector<Corner> corners = find_corners(device, conditions, device.coefficients, mesh);
  refuse_shorts(device, conditions, corners);
  warn_of_slivers(problem, device, mesh, warnings);
  const double imbalance = std::min(settings.tolerance / 100, 1e-6);
  check_islands(device, conditions, mesh,
                std::max(imbalance, 1e-12 + 100 * device.blur / device.size), warnings);
  std::vector<Bottleneck> bottlenecks = find_bottlenecks(device, conditions, mesh);

  const PlaneQuantities quantities(device, conditions, mesh, corners, names, warnings);
  Outputs outputs =
      make_outputs(problem, parameters, device, conditions, quantities, warnings, stop);
  names.warn_of_unused(warnings);
  const double level = level_for(device, conditions, mesh);
  const double noise = device.blur / narrowest_cell(mesh, true).first;
  Model model(std::move(device), std::move(conditions), std::move(mesh));
  model.settings = settings;
  model.outputs = std::move(outputs);
  model.warnings = std::move(warnings);
  model.coordinate_noise = noise;
  model.level = level;
  model.bottlenecks = std::move(bottlenecks);
  return model;
}

}  // namespace denkai::model
