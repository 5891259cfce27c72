#pragma once

#include <optional>

#include "core/fem3d/mesh.h"
#include "core/geometry/box3_tree.h"

namespace denkai::fem3d {

struct Location {
  int element = 0;
  Barycentric at{};
};

/// Finds elements by position, in logarithmic time.
class Locator {
 public:
  /// The mesh must outlive it.
  explicit Locator(const Mesh& mesh);

  /// In the element of a region that has `inside`, or else most nearly has it. The two points are
  /// close together.
  [[nodiscard]] std::optional<Location> find(int region, Vec3 point, Vec3 inside) const;
  /// Nothing outside the domain.
  [[nodiscard]] std::optional<Location> find(Vec3 point) const;

 private:
  [[nodiscard]] Barycentric invert(int element, Vec3 p) const;

  const Mesh& mesh_;
  geometry::Box3Tree tree_;
};

}  // namespace denkai::fem3d
