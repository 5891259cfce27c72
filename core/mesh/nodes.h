#pragma once

#include <vector>

#include "core/geometry/layout.h"
#include "core/mesh/mesh.h"

namespace denkai::mesh {

/// The vertices of a mesh, without its triangles.
struct Nodes {
  /// For each of the layout's edges, ascending from 0 to 1.
  std::vector<std::vector<double>> parameters;
  std::vector<Vec2> inner;
};

/// Those of an unrefined mesh.
[[nodiscard]] Nodes nodes_of(const Mesh& mesh, const geometry::Layout& layout);

/// The same, after one sweep that moves each vertex to the mean of its neighbours, weighted as
/// given for each of the mesh's vertices. One on a straight edge slides along it. Those on arcs, in
/// thin layers and of the layout stay, as does any whose move would fold a triangle.
[[nodiscard]] Nodes smoothed_nodes(const Mesh& mesh, const geometry::Layout& layout,
                                   const std::vector<double>& weights);

}  // namespace denkai::mesh
