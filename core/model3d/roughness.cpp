#include "core/model3d/roughness.h"

namespace denkai::model3d {

double area_misfit(const Model& model, const std::map<int, double>& areas) {
  const auto goes_by_area = [&](int face) {
    return model.conditions.is(face, model::Condition::Kind::flux) ||
           model.conditions.curve_on(face) != nullptr;
  };
  double missing = 0;
  double whole = 0;
  for (const auto& [pane, area] : areas) {
    if (!goes_by_area(2 * pane) && !goes_by_area(2 * pane + 1)) continue;
    missing += std::abs(model.assembly.panes[pane].area - area);
    whole += area;
  }
  return whole > 0 ? 1.5 * missing / whole : 0;
}

}  // namespace denkai::model3d
