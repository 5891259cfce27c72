#pragma once

#include <vector>

#include "core/mesh/mesh.h"

namespace denkai::mesh {

/// Halves each triangle t `generations[t]` times by longest-edge bisection (Rivara), and its
/// neighbours as often as conformity needs. The list may be shorter than the mesh.
void bisect(Mesh& mesh, const std::vector<int>& generations);

/// Cuts a ring of triangles off the fan of a vertex, at `ratio` of its longest side.
void add_ring(Mesh& mesh, int vertex, double ratio);

/// Splits the triangles at a vertex until none has a wider angle there than `max_angle`.
void narrow_fan(Mesh& mesh, int vertex, double max_angle);

/// The directions in which a wedge's two sides leave its corner, counter-clockwise.
[[nodiscard]] std::array<Vec2, 2> wedge_rays(const Mesh& mesh, Wedge wedge);

}  // namespace denkai::mesh
