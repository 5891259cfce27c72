#pragma once

#include "client/read/imports.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// Adds the shapes for the value of a "dxf" key: one for the drawing's areas, and one for its
/// sheets. `blank` has all that they share, which in 3D includes an Outline of no kind.
void add_dxf(const Node& node, const v1::Shape& blank, const ShapeContext& context,
             v1::Problem& problem);

}  // namespace denkai::client
