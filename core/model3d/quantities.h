#pragma once

#include "core/model/quantities.h"
#include "core/model3d/model.h"

namespace denkai::model3d {

/// The quantities of a 3D device.
class Quantities final : public model::Quantities {
 public:
  /// The model needs all but its outputs. Both must outlive it.
  Quantities(Model& model, model::Names& names);

  [[nodiscard]] model::Quantity probe(model::Probe::Of of, Vec3 point,
                                      const model::Asker& asker) const override;
  [[nodiscard]] model::Quantity profile_along(const model::Mention& boundary,
                                              int points) const override;
  [[nodiscard]] double line_length(const model::Asker& asker) const override;

 private:
  [[nodiscard]] bool in_domain(Vec3 point) const override {
    return assembly_.locate(point).has_value();
  }
  [[nodiscard]] bool has_volume(int region) const override;
  [[nodiscard]] bool is_transparent(int face) const override { return transparent(model_, face); }
  [[nodiscard]] bool is_vacuum(int region) const override;
  [[nodiscard]] bool takes_torque(int region) const override;
  void check_exterior_energy(bool loss, const model::Asker& asker) const override;
  /// Nothing is periodic, and every winding is closed.
  void check_cuts(const model::Force& /*force*/, const model::Asker& /*asker*/) const override {}
  void check_way_back(int /*coil*/, const model::Mention& /*mention*/,
                      const model::Asker& /*asker*/) const override {}

  [[nodiscard]] bool lies_on(int face, Vec3 point) const;
  [[nodiscard]] bool lies_on(const Crease& crease, Vec3 point) const;

  const Model& model_;
  const Assembly& assembly_;
};

}  // namespace denkai::model3d
