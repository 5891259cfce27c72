#include "core/report.h"

#include <algorithm>
#include <cmath>

namespace denkai {

bool is_defined(const Estimate& estimate) {
  return std::isfinite(estimate.error.value_or(0)) &&
         std::ranges::all_of(estimate.values, [](double value) { return std::isfinite(value); });
}

v1::OutputValue describe(const model::Model& model, const model::Output& output,
                         const Estimate& estimate) {
  v1::OutputValue described;
  described.set_name(output.name);
  described.set_unit(output.unit);
  if (estimate.values.empty() || !is_defined(estimate)) return described;

  if (estimate.error) described.set_error(*estimate.error);
  if (estimate.where) {
    const geometry::Vec2 where = *estimate.where + model.device.origin;
    described.mutable_where()->set_x(where.x);
    described.mutable_where()->set_y(where.y);
  }
  if (output.scalar()) {
    described.set_scalar(estimate.values.front());
  } else if (const auto* maxwell = std::get_if<model::Maxwell>(&output.quantity)) {
    v1::Matrix& matrix = *described.mutable_matrix();
    for (const int c : maxwell->conditions) matrix.add_labels(model.conditions.list[c].name);
    matrix.mutable_values()->Add(estimate.values.begin(), estimate.values.end());
  } else {
    described.mutable_vector()->mutable_values()->Add(estimate.values.begin(),
                                                      estimate.values.end());
  }
  return described;
}

}  // namespace denkai
