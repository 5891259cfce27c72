#pragma once

#include <vector>

#include "core/method/estimate.h"
#include "core/model/goal.h"
#include "denkai/v1/result.pb.h"

namespace denkai {

/// Whether a value can be shown: a formula may be undefined within its inputs' errors.
[[nodiscard]] bool is_defined(const Estimate& estimate);

/// An output as users get it. A profile's table is left to the caller.
[[nodiscard]] v1::OutputValue describe(const model::Setup& device, const model::Output& output,
                                       const Estimate& estimate);

}  // namespace denkai
