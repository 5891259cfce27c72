#pragma once

#include <functional>
#include <vector>

#include "core/disjoint_sets.h"
#include "core/geometry/box3_tree.h"
#include "core/geometry/triangles.h"

namespace denkai::geometry {

/// For each item, the number of its set: from 0 up, in the order of their first items.
[[nodiscard]] std::vector<int> numbered(DisjointSets& sets, int size);

/// Each item's index is its triangle's.
[[nodiscard]] Box3Tree tree_of(const Triangles& triangles);

/// For each triangle, the number of its body, from 0 up. A body is all that edges connect.
[[nodiscard]] std::vector<int> bodies_of(const Triangles& triangles, const Edges& edges);

/// Calls `visit` for each pair that cross or touch without sharing a node there. Throws
/// SurfaceError if they are too entangled to tell in good time.
void find_crossings(const Triangles& triangles, const std::function<void(int, int)>& visit);

/// The fault of two such triangles.
[[nodiscard]] SurfaceError crossing_of(const Triangle& a, const Triangle& b);

/// Calls `visit` for the triangles, taken as flat, that a ray from within one of them passes.
void cast_from(int start, const Triangles& triangles, const Box3Tree& tree, const Box3& bounds,
               const std::function<void(int)>& visit);

/// Turns them to face as their neighbours do, and out of the solid unless they are a sheet. Throws
/// SurfaceError.
void orient(Triangles& triangles, bool sheet);

}  // namespace denkai::geometry
