#include "core/report.h"

#include <algorithm>
#include <cmath>

namespace denkai {

bool is_defined(const Estimate& estimate) {
  return std::isfinite(estimate.error.value_or(0)) &&
         std::ranges::all_of(estimate.values, [](double value) { return std::isfinite(value); });
}

v1::OutputValue describe(const model::Setup& device, const model::Output& output,
                         const Estimate& estimate) {
  v1::OutputValue described;
  described.set_name(output.name);
  described.set_unit(output.unit);
  if (estimate.values.empty() || !is_defined(estimate)) return described;

  if (estimate.error) described.set_error(*estimate.error);
  if (estimate.where) {
    const geometry::Vec3 where = *estimate.where + device.center();
    described.mutable_where()->set_x(where.x);
    described.mutable_where()->set_y(where.y);
    if (device.dimensions == 3) described.mutable_where()->set_z(where.z);
  }
  const auto real_end =
      estimate.values.begin() + std::ssize(estimate.values) / (output.phasor ? 2 : 1);
  described.mutable_imag()->Add(real_end, estimate.values.end());
  if (output.scalar()) {
    described.set_scalar(estimate.values.front());
  } else if (!output.labels.empty()) {
    described.mutable_matrix()->mutable_labels()->Add(output.labels.begin(), output.labels.end());
    described.mutable_matrix()->mutable_values()->Add(estimate.values.begin(), real_end);
  } else {
    described.mutable_vector()->mutable_values()->Add(estimate.values.begin(), real_end);
  }
  return described;
}

}  // namespace denkai
