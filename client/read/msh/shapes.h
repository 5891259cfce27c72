#pragma once

#include "client/read/imports.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client::msh {

/// For the value of a `gmsh` key: a shape for each of the mesh's regions, and then a sheet for each
/// of its named boundaries. Each starts as a copy of `whole`. Throws Mistake.
[[nodiscard]] std::vector<v1::Shape> read_gmsh(const Node& node, const v1::Shape& whole,
                                               const ShapeContext& context);

}  // namespace denkai::client::msh
