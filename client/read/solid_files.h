#pragma once

#include <vector>

#include "client/read/imports.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// The shapes for an entry "stl" or "step". Each has what `common` has, and all answer to its name.
/// Throws Mistake.
[[nodiscard]] std::vector<v1::Shape> read_solid_file(const Node& node, const v1::Shape& common,
                                                     const ShapeContext& context);

}  // namespace denkai::client
