#pragma once

#include <optional>

#include "core/mesh3d/triangulation.h"
#include "core/mesh3d/web.h"

namespace denkai::mesh3d {

/// Meshes the panels of a framework that are not cut.
class Paneller {
 public:
  /// Both must outlive it.
  Paneller(const model3d::Assembly& assembly, const Framework& framework)
      : assembly_(assembly), framework_(framework) {}

  /// In the order in which `add` numbers them.
  [[nodiscard]] std::vector<Face> faces() const;

  /// To the triangles of the faces that the booleans made, which are `first_face` in number and
  /// may have moved by `reach`. The result does not depend on earlier calls. Throws Failure.
  void add(const Lengths& lengths, double turn, int first_face, double reach,
           Triangulation& result);

 private:
  const model3d::Assembly& assembly_;
  const Framework& framework_;
  /// As coarse as this turn allows.
  std::optional<Web> coarsest_;
  double turn_ = 0;
};

}  // namespace denkai::mesh3d
