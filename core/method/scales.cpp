#include "core/method/scales.h"

#include <algorithm>

namespace denkai::method {

Scales::Scales(const model::Model& model, double low, double high, double action)
    : Scales(model.device, model.device.weight({model.device.size, 0}), low, high, action) {}

Scales::Scales(const model::Setup& device, double weight, double low, double high, double action)
    : device_(&device), weight_(weight), potential_(std::max(high, -low)) {
  double least_k = geometry::Box::far;
  for (int face = 0; face < device.face_count(); ++face) {
    if (!device.in_domain(face)) continue;
    least_k = std::min(least_k, device.mean_coefficient(device.owner(face)));
  }
  // Where all is at one potential, there is no field to compare with but that potential's.
  const double spread = high - low > 1e-9 * potential_ ? high - low : potential_;
  field_ = spread / device_->size;
  admittance_ = least_k * weight_;
  const double one_square = admittance_ * spread * spread;
  energy_ = (action > 1e-12 * one_square ? action : one_square) / 2;
  flux_ = spread > 0 ? 2 * energy_ / spread : 0;
}

double Scales::of(const model::CoilReading& reading) const {
  double turns = 0;
  for (const model::Region& region : device_->regions) {
    for (const model::Winding& winding : region.windings) {
      if (winding.coil == reading.coil) turns += std::abs(winding.turns);
    }
  }
  const double linkage = turns * (is_dual() ? potential_ * weight_ : flux_);
  switch (reading.of) {
    case model::CoilReading::Of::linkage: return linkage;
    case model::CoilReading::Of::voltage: return device_->omega * linkage;
    case model::CoilReading::Of::current: return linkage > 0 ? 2 * energy_ / linkage : 0;
    default: return 0;
  }
}

double Scales::of(const model::Quantity& quantity) const {
  const double size = device_->size;
  const double flux_density = flux_ / (size * weight_);
  if (const auto* probe = std::get_if<model::Probe>(&quantity)) {
    if (probe->of == model::Probe::Of::potential) return potential_;
    return (probe->of == model::Probe::Of::field) != is_dual() ? field_ : flux_density;
  }
  if (const auto* energy = std::get_if<model::Energy>(&quantity)) {
    if (device_->magnetic && energy->loss) return device_->omega * energy_;
    const bool incidental = device_->conduction && !energy->loss;
    return incidental ? eps0 * weight_ * std::pow(field_ * size, 2) : energy_;
  }
  if (const auto* force = std::get_if<model::Force>(&quantity)) {
    return force->torque ? (1 + norm(device_->center()) / size) * energy_ : energy_ / size;
  }
  if (const auto* reading = std::get_if<model::CoilReading>(&quantity)) return of(*reading);
  if (std::holds_alternative<model::Voltage>(quantity)) return potential_;
  if (std::holds_alternative<model::Flux>(quantity)) return flux_;
  if (std::holds_alternative<model::Peak>(quantity)) return is_dual() ? flux_density : field_;
  if (std::holds_alternative<model::Extreme>(quantity)) return flux_density;
  if (std::holds_alternative<model::Maxwell>(quantity)) return admittance_;
  return 0;
}

}  // namespace denkai::method
