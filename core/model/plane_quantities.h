#pragma once

#include "core/mesh/locator.h"
#include "core/model/quantities.h"

namespace denkai::model {

/// The quantities of a planar or an axisymmetric device.
class PlaneQuantities final : public Quantities {
 public:
  PlaneQuantities(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                  const std::vector<Corner>& corners, Names& names, Warnings& warnings);

  [[nodiscard]] Quantity probe(Probe::Of of, Vec3 point, const Asker& asker) const override;
  [[nodiscard]] Quantity profile_along(const Mention& boundary, int points) const override;
  [[nodiscard]] double line_length(const Asker& asker) const override;

 private:
  [[nodiscard]] bool in_domain(Vec3 point) const override {
    return !locator_.find(point.xy()).empty();
  }
  [[nodiscard]] bool has_volume(int region) const override { return filled_[region]; }
  [[nodiscard]] bool is_transparent(int face) const override {
    return transparent(plane_, placed_, face);
  }
  [[nodiscard]] bool is_vacuum(int region) const override;
  [[nodiscard]] bool takes_torque(int region) const override;
  void check_exterior_energy(bool loss, const Asker& asker) const override;
  void check_shell(const Force& force, const Asker& asker) const;
  void check_cuts(const Force& force, const Asker& asker) const override;
  void check_way_back(int coil, const Mention& mention, const Asker& asker) const override;

  const Device& plane_;
  const Conditions& placed_;
  const mesh::Mesh& mesh_;
  const std::vector<Corner>& all_corners_;
  mesh::Locator locator_;
  /// For each region.
  std::vector<bool> filled_;
};

}  // namespace denkai::model
