#pragma once

#include <ostream>

#include "denkai/v1/result.pb.h"

namespace denkai::client {

/// Writes the field's mesh in Gmsh's format 2.2, to second order, with a physical group for each
/// region and each condition. Throws std::invalid_argument for a damaged field.
void write_msh(std::ostream& out, const v1::Field& field);

}  // namespace denkai::client
