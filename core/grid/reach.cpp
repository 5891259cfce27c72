#include "core/grid/reach.h"

#include "core/grid/refusals.h"
#include "core/model/gauge.h"

namespace denkai::grid {
namespace {

/// A line inside the domain has no reactions to read a flux from.
bool crosses_bare_line(const model::Model& model, const model::Flux& flux) {
  const geometry::Layout& layout = model.device.layout;
  for (int face = 0; face < layout.face_count() && !flux.stated; ++face) {
    if (flux.faces[face] && layout.in_domain(face) && layout.in_domain(geometry::twin_of(face)) &&
        !model.conditions.slits[geometry::edge_of(face)]) {
      return true;
    }
  }
  return false;
}

const char* unsupported(const model::Model& model, const model::Quantity& quantity) {
  if (std::holds_alternative<model::Force>(quantity)) return "a force or a torque";
  if (std::holds_alternative<model::Extreme>(quantity)) return "the extremes of a current density";
  const auto* flux = std::get_if<model::Flux>(&quantity);
  if (flux != nullptr && crosses_bare_line(model, *flux))
    return "the flux through a line within the domain";
  return nullptr;
}

}  // namespace

std::optional<InputError> find_obstacle(const model::Model& model) {
  const model::Device& device = model.device;
  if (const char* what = find_speciality(model)) return refusal(what);
  if (device.harmonic()) return refusal("an eddy job");
  if (device.open) return refusal("a job in open space");
  if (model.conditions.tied()) return refusal("a job with periodic or antiperiodic boundaries");
  if (model.conditions.polarised()) return refusal("a job with polarised electrodes");
  if (std::ranges::any_of(make_gauge(device, model.conditions, model.mesh).islands,
                          &model::Gauge::Island::zero_mean)) {
    return refusal("a job in which no conductor or wall sets the potential's level");
  }
  for (const model::Output& output : model.outputs.list) {
    if (const char* what = unsupported(model, output.quantity)) {
      return output_refusal(output.name, what);
    }
  }
  return std::nullopt;
}

}  // namespace denkai::grid
