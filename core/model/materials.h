#pragma once

#include <map>
#include <memory>
#include <string>

#include "core/constants.h"
#include "core/model/magnetization.h"

namespace denkai::model {

struct Material {
  /// F/m.
  geometry::Tensor permittivity{eps0, 0, eps0};
  /// Relative.
  geometry::Tensor permeability{1, 0, 1};
  /// S/m.
  geometry::Tensor conductivity;
  double charge_density = 0;
  /// Where it has one, `permeability` is the curve's greatest.
  std::shared_ptr<const Magnetization> bh;
  geometry::Vec2 remanence;

  /// In 3D, the third principal values and component.
  struct {
    double permittivity = eps0;
    double permeability = 1;
    double conductivity = 0;
    double remanence = 0;
  } along_z;

  [[nodiscard]] bool magnetised() const {
    return remanence != geometry::Vec2{} || along_z.remanence != 0;
  }
};

/// The built-in materials, and the problem's own in place of any with the same name.
class Materials {
 public:
  explicit Materials(const v1::Problem& problem);

  /// `user` says who asks, for the message if there is none of this name.
  [[nodiscard]] const Material& find(const std::string& name, const Path& path,
                                     const std::string& user) const;

 private:
  std::map<std::string, Material> materials_;
};

}  // namespace denkai::model
