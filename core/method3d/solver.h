#pragma once

#include <memory>

#include "core/method/solver.h"
#include "core/model3d/model.h"

// What the 3D methods share.
namespace denkai::method3d {

using geometry::Vec3;

class Solver : public method::Solver {
 public:
  /// As the first mesh shows it.
  [[nodiscard]] virtual std::shared_ptr<const model3d::Model> model() const = 0;

  /// Roughly, the unknowns at which the last step's errors would fall to these fractions; and the
  /// memory that so many take.
  [[nodiscard]] virtual double unknowns_for(const std::vector<double>& fractions) const = 0;
  [[nodiscard]] virtual double bytes_for(double unknowns) const = 0;
};

/// The solution at a point.
struct Reading {
  double potential = 0;
  Vec3 field;
  Vec3 flux_density;
};

}  // namespace denkai::method3d
