#pragma once

#include <map>

#include "core/model3d/model.h"

namespace denkai::model3d {

/// Elements that pass smoothly over facets have less area than those. Given that by pane, this is
/// the relative error that it may cause where a current or a charge goes by the area.
[[nodiscard]] double area_misfit(const Model& model, const std::map<int, double>& areas);

}  // namespace denkai::model3d
