#pragma once

#include <complex>
#include <map>
#include <memory>
#include <optional>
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

  /// With a frequency: the imaginary part of k in -div(k grad u) = f. The permeability, or the
  /// conductivity, is then such as to give its real part.
  geometry::Tensor lag;
  /// A/m2, in a magnetic job.
  std::complex<double> current_density;
  bool laminated = false;
  struct Wire {
    double diameter = 0;
    int strands = 1;
  };
  std::optional<Wire> wire;

  [[nodiscard]] bool magnetised() const {
    return remanence != geometry::Vec2{} || along_z.remanence != 0;
  }
};

/// The built-in materials, and the problem's own in place of any with the same name.
class Materials {
 public:
  /// `omega` is the angular frequency, or 0.
  Materials(const v1::Problem& problem, double omega, Warnings& warnings);

  /// `user` says who asks, for the message if there is none of this name.
  [[nodiscard]] const Material& find(const std::string& name, const Path& path,
                                     const std::string& user) const;

 private:
  std::map<std::string, Material> materials_;
};

}  // namespace denkai::model
