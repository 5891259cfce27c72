#pragma once

#include <string>
#include <vector>

#include "core/model/expression.h"
#include "core/post/field_mesh.h"
#include "core/post/volume.h"

namespace denkai::model {
struct Setup;
}

namespace denkai::client {

/// A saturating material that a field has. Tables hold B, H and dH/dB, point by point from the
/// origin, close enough for cubic interpolation. A kink is two points.
struct BhCurve {
  std::string material;
  /// That which the solution obeys: in an eddy job, the effective curve.
  std::vector<float> table;
  /// In an eddy job, that which it was made from.
  std::vector<float> given;
  /// The B at which the measurements end.
  double measured = 0;
  /// Of |B - remanence|.
  model::Interval solution;
  /// Whether that leaves out a peak in a small spot, as at a sharp corner.
  bool spots_beyond = false;
};

/// By name. `mesh` must be of the field.
[[nodiscard]] std::vector<BhCurve> bh_curves(const model::Setup& setup, const v1::Field& field,
                                             const post::FieldMesh& mesh);
[[nodiscard]] std::vector<BhCurve> bh_curves(const model::Setup& setup, const post::Volume& volume);

}  // namespace denkai::client
