#pragma once

#include <array>
#include <vector>

#include "core/method/reading.h"
#include "core/model/model.h"
#include "denkai/v1/result.pb.h"

namespace denkai::method {

/// With the quantities and the boundaries that it will have in any space, all empty.
[[nodiscard]] v1::Field start_field(const model::Setup& device,
                                    const model::Conditions& conditions);

/// Returns its number.
int add_region(const model::Region& region, v1::Field& field);

/// Fills in a 2D Field. Positions are in the device's coordinates, and the model must outlive it.
class FieldBuilder {
 public:
  explicit FieldBuilder(const model::Model& model);

  /// Returns its number.
  int add_vertex(geometry::Vec2 position);
  /// Counter-clockwise. Its nodes must follow, in the order of `lattice(degree)`.
  void add_triangle(const std::array<int, 3>& vertices, int region, int degree);
  /// The imaginary parts count only in an eddy job.
  void add_node(geometry::Vec2 position, const Reading& real, const Reading& imaginary = {});
  /// A triangle's side, if its face has a condition. The face may be -1.
  void add_boundary(int face, int from, int to);

  [[nodiscard]] v1::Field finish() && { return std::move(field_); }

 private:
  using Numbers = google::protobuf::RepeatedField<double>;

  void add_reading(const Reading& reading, double level, double radius,
                   Numbers* (v1::NodeValues::*part)());

  const model::Model& model_;
  const model::Device& device_;
  std::vector<int> region_numbers_;
  v1::Field field_;
};

}  // namespace denkai::method
