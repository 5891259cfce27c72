#pragma once

#include <ostream>

#include "denkai/v1/result.pb.h"

namespace denkai::client {

[[nodiscard]] bool is_capacitance_matrix(const v1::OutputValue& output);

/// The network of capacitors that has this Maxwell matrix, as a subcircuit. Its pins are the
/// matrix's conductors in order, and then the reference.
void write_spice(std::ostream& out, const v1::OutputValue& output);

}  // namespace denkai::client
