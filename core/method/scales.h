#pragma once

#include "core/model/model.h"

namespace denkai::method {

/// The sizes that quantities have in a problem.
class Scales {
 public:
  /// From a solution's least and greatest potential, and its integral of k grad u . grad u.
  Scales(const model::Model& model, double low, double high, double action);
  /// In any space. `weight` is the volume over the area of a square as large as the device.
  Scales(const model::Setup& device, double weight, double low, double high, double action);

  /// Zero for a quantity that the field is not solved for.
  [[nodiscard]] double of(const model::Quantity& quantity) const;
  [[nodiscard]] double energy() const { return energy_; }

 private:
  /// The gradient stands for the flux density, and not the field.
  [[nodiscard]] bool is_dual() const { return device_->magnetic && device_->dimensions == 2; }
  [[nodiscard]] double of(const model::CoilReading& reading) const;

  const model::Setup* device_;
  double weight_;
  double potential_ = 0;
  double field_ = 0;
  double flux_ = 0;
  double energy_ = 0;
  /// Flux over potential.
  double admittance_ = 0;
};

}  // namespace denkai::method
