#pragma once

#include <ostream>

#include "denkai/v1/result.pb.h"

namespace denkai::client {

/// Writes the field as VTK's Lagrange triangles, each of its own degree, so that curved edges and
/// the solution keep their order. Throws std::invalid_argument for a damaged field.
void write_vtu(std::ostream& out, const v1::Field& field);

}  // namespace denkai::client
