#include "core/bem/reach.h"

#include <algorithm>
#include <cmath>

#include "core/method/bem_refusals.h"
#include "core/model/corners.h"

namespace denkai::bem {
namespace {

using method::bem_refusal;

constexpr int most_uncompressed = 2000;
/// Seconds: for the cube of the unknowns, and for each one in a compressed matrix.
constexpr double factor_cost = 2e-11;
constexpr double assembly_cost = 1e-4;

/// Seconds for each unknown, to precondition and to iterate on every load and every dual.
double iteration_cost(const model::Model& model) {
  double loads = 1;
  for (const model::Output& output : model.outputs.list) {
    const auto* maxwell = std::get_if<model::Maxwell>(&output.quantity);
    loads += maxwell != nullptr ? 1.5 * static_cast<double>(maxwell->conditions.size()) : 0.5;
  }
  return 1e-5 + 5e-5 * loads;
}

/// The property of a region that the job needs and that is anisotropic, or null.
const char* anisotropic_property(const model::Model& model, int region) {
  const model::Device& device = model.device;
  if (!device.coefficients[region].isotropic()) {
    return device.conduction ? "conductivity" : "permittivity";
  }
  const model::Material& material = device.regions[region].material;
  for (const model::Output& output : model.outputs.list) {
    const auto* maxwell = std::get_if<model::Maxwell>(&output.quantity);
    if (maxwell != nullptr && maxwell->magnetic && !material.permeability.isotropic()) {
      return "permeability";
    }
    const auto* energy = std::get_if<model::Energy>(&output.quantity);
    if (energy != nullptr && !energy->loss && energy->regions[region] &&
        !material.permittivity.isotropic()) {
      return "permittivity";
    }
  }
  return nullptr;
}

std::optional<InputError> find_sharp_contact(const Boundary& boundary,
                                             const model::Output& output) {
  const auto* force = std::get_if<model::Force>(&output.quantity);
  if (force == nullptr) return std::nullopt;
  const model::Model& model = boundary.model();
  const std::vector<bool> faces = stressed_faces(*force);
  const std::vector<bool> touching = boundary.contacts(faces);
  for (const model::Corner& corner :
       find_corners(model.device, model.conditions, model.device.coefficients, model.mesh)) {
    const auto stressed = [&](int face) { return faces[face] && touching[boundary.part_of(face)]; };
    if (corner.exponent > method::thin_edge_exponent) continue;
    if (std::ranges::none_of(corner.faces, stressed)) continue;
    return method::sharp_contact_refusal(output.name, model.device.quote(corner.point));
  }
  return std::nullopt;
}

}  // namespace

int unknowns_allowed(std::uint64_t host_limit, const model::Settings& settings) {
  constexpr std::uint64_t most = 200'000;
  return static_cast<int>(std::min({most, host_limit, settings.max_unknowns.value_or(most)}));
}

bool worth_compressing(int nodes) { return nodes > most_uncompressed; }

int most_to_factorize(const model::Model& model) {
  return static_cast<int>(std::min(std::sqrt(iteration_cost(model) / factor_cost), 12'000.0));
}

double dense_cost(const model::Model& model, std::uint64_t unknowns) {
  const auto n = static_cast<double>(unknowns);
  return n * (3e-5 + n * (2e-8 + n * factor_cost * (model.conditions.nonlinear() ? 4 : 1)));
}

double step_cost(const model::Model& model, std::uint64_t unknowns) {
  if (unknowns <= most_uncompressed) return dense_cost(model, unknowns);
  const auto n = static_cast<double>(unknowns);
  const double newton = model.conditions.nonlinear() ? 4 : 1;
  const double solving = std::min(iteration_cost(model), n * n * factor_cost);
  // The trees deepen as the job grows.
  return n * std::pow(n / most_uncompressed, 0.25) * (assembly_cost + newton * solving);
}

std::optional<InputError> find_obstacle(const model::Model& model) {
  const model::Device& device = model.device;
  if (device.magnetic) return bem_refusal("a magnetic job");
  if (const char* what = find_speciality(model)) return bem_refusal(what);
  if (model.conditions.tied()) return bem_refusal("a job with periodic or antiperiodic boundaries");
  if (device.axisymmetric) return bem_refusal("an axisymmetric job");
  if (model.settings.refinement == model::Refinement::field_intensity) {
    return bem_refusal("by field-intensity refinement", "solve.refinement");
  }
  std::vector<bool> seen(device.regions.size());
  for (const mesh::Triangle& triangle : model.mesh.triangles()) seen[triangle.region] = true;
  for (int region = 0; region < std::ssize(seen); ++region) {
    if (!seen[region]) continue;
    const char* anisotropic = anisotropic_property(model, region);
    if (auto obstacle = method::material_refusal(device, region, anisotropic)) return obstacle;
  }
  return std::nullopt;
}

std::optional<InputError> find_obstacle(const Boundary& boundary) {
  if (boundary.edges().empty()) return method::no_boundary_refusal();
  for (const model::Output& output : boundary.model().outputs.list) {
    if (auto obstacle = find_sharp_contact(boundary, output)) return obstacle;
  }
  return std::nullopt;
}

}  // namespace denkai::bem
