#pragma once

#include "core/fem/element.h"
#include "core/mesh/nodes.h"
#include "core/parallel.h"

// Refinement by the strength of the field (Toyonaga, Cingoski, Kaneda and Yamashita).
namespace denkai::fem {

/// The nodes of a space's unrefined mesh, and up to three more in each triangle: the stronger the
/// field along its sides, the more.
[[nodiscard]] mesh::Nodes nodes_for_field(const Space& space, const Vector& potential);

/// The nodes of an unrefined mesh, moved as the model's settings ask. The field that weights the
/// moves is solved afresh. Throws SolveError and Cancelled.
[[nodiscard]] mesh::Nodes smoothed_nodes(const Space& space, const Crew& crew);

}  // namespace denkai::fem
