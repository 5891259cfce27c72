#pragma once

#include "core/model/device.h"
#include "core/model/names.h"

namespace denkai::model {

/// Reads the coils into the device, and spreads their turns over its regions. Warns of a magnetic
/// job with no source. Throws InputError.
void add_coils(const v1::Problem& problem, Device& device, Names& names, Warnings& warnings);

}  // namespace denkai::model
