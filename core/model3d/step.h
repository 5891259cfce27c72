#pragma once

#include "core/geometry/solid.h"
#include "core/model/checks.h"

namespace denkai::v1 {
class StepModel;
}

namespace denkai::model3d {

/// In the user's coordinates, and finely enough for this tolerance. `subject` names the shape.
/// Throws InputError, SolveError and geometry::SurfaceError.
[[nodiscard]] geometry::Form draw_step(const v1::StepModel& given, const model::Path& path,
                                       double tolerance, const std::string& subject,
                                       model::Warnings& warnings);

}  // namespace denkai::model3d
