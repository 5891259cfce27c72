#pragma once

#include <optional>
#include <span>

#include "core/model/polarization.h"

namespace denkai::v1 {
class Condition;
}

namespace denkai::client {

/// An electrode at one given voltage, with one curve on all of its faces. So the electrolyte's
/// potential alone gives its electrode potential and its current.
struct PlainElectrode {
  const model::Polarization* curve = nullptr;
  double voltage = 0;
};

/// Its curve is one of these.
[[nodiscard]] std::optional<PlainElectrode> plain_electrode(
    const v1::Condition& condition, std::span<const model::Polarization> curves);

}  // namespace denkai::client
