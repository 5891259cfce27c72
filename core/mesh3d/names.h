#pragma once

#include "core/geometry/box3_tree.h"
#include "core/gmsh/failure.h"
#include "core/gmsh/process.h"

namespace denkai::mesh3d {

using geometry::Box3;
using geometry::Box3Tree;
using geometry::Vec3;
using gmsh::Failure;
using gmsh::Message;
using gmsh::Process;

}  // namespace denkai::mesh3d
