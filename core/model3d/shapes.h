#pragma once

#include <optional>
#include <vector>

#include "core/geometry/solid.h"
#include "core/model/checks.h"

namespace denkai::v1 {
class Shape;
}

namespace denkai::model3d {

/// What a `winding` is wound on, in its form's frame.
struct Bobbin {
  /// Convex.
  geometry::Figure window;
  double thickness = 0;
};

/// A shape, and where its copies stand in the user's coordinates.
struct Drawing {
  std::shared_ptr<const geometry::Form> form;
  std::vector<geometry::Placement> placements;
  std::shared_ptr<const Bobbin> bobbin;
};

/// The job's tolerance says how closely a STEP file is followed. Throws InputError, SolveError, and
/// geometry::SurfaceError with a place in the user's coordinates.
[[nodiscard]] Drawing draw(const v1::Shape& shape, int index, double tolerance,
                           model::Warnings& warnings);

[[nodiscard]] std::shared_ptr<const geometry::Form> ball(double radius);

}  // namespace denkai::model3d
