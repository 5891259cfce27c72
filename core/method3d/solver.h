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
};

/// The solution at a point.
struct Reading {
  double potential = 0;
  Vec3 field;
  Vec3 flux_density;
};

}  // namespace denkai::method3d
