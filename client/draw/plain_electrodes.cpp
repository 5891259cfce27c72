#include "client/draw/plain_electrodes.h"

#include <algorithm>

#include "denkai/v1/problem.pb.h"

namespace denkai::client {

std::optional<PlainElectrode> plain_electrode(const v1::Condition& condition,
                                              std::span<const model::Polarization> curves) {
  if (!condition.has_potential() || condition.potential().has_expression() ||
      condition.polarization_size() != 1 || !condition.polarization(0).at().empty()) {
    return {};
  }
  const auto curve =
      std::ranges::find(curves, condition.polarization(0).curve(), &model::Polarization::name);
  if (curve == curves.end()) return {};
  return PlainElectrode{&*curve, condition.potential().constant()};
}

}  // namespace denkai::client
