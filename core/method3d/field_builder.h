#pragma once

#include <span>
#include <vector>

#include "core/method3d/solver.h"
#include "denkai/v1/result.pb.h"

namespace denkai::method3d {

/// Fills in a Field. Positions are in the device's coordinates, and the model must outlive it.
class FieldBuilder {
 public:
  FieldBuilder(const model3d::Model& model, int degree);

  /// Returns its number.
  int add_node(Vec3 position, const Reading& reading);
  void add_tetrahedron(std::span<const int> nodes, int region);
  /// Counter-clockwise seen from the face, which must have a condition.
  void add_boundary(int face, const std::array<int, 3>& nodes);

  /// The same for a triangle of boundary elements, on any face in the domain.
  void add_surface(int face, const std::array<int, 3>& nodes);

  [[nodiscard]] v1::Field finish() && { return std::move(field_); }

 private:
  [[nodiscard]] int number_of(int region);

  const model3d::Model& model_;
  std::vector<int> region_numbers_;
  v1::Field field_;
};

}  // namespace denkai::method3d
