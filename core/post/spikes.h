#pragma once

#include "denkai/v1/result.pb.h"

namespace denkai::post {

/// Boundary elements read their field at the tetrahedra's very nodes, and on a sharp edge it is
/// unbounded. Interpolation would spread that over whole tetrahedra. So here each such node has the
/// mean of its neighbours' vectors instead. Throws std::invalid_argument for a damaged field.
[[nodiscard]] v1::Field without_spikes(v1::Field field);

}  // namespace denkai::post
