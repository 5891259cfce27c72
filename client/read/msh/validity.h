#pragma once

#include <optional>

#include "client/read/msh/boundaries.h"

namespace denkai::client::msh {

/// Throws Mistake unless a 2D mesh lies in a plane of constant z.
void check_plane(const Mesh& mesh);

/// Throws Mistake for a cell that is flat, or whose edge doubles back.
void check_shape(const Mesh& mesh, const Element& cell);

/// Whether a cell lies on the side that its corners' order points to.
[[nodiscard]] bool lies_ahead(const Mesh& mesh, const Side& side, const Element& cell);

/// A node of the outer sides that has the very place of another.
[[nodiscard]] std::optional<int> find_seam(const Mesh& mesh, const std::vector<Side>& outer);

/// A place where one of the `suspects`, of which a few thousand are tried, lies within another
/// cell.
[[nodiscard]] std::optional<Vec3> find_overlap(const Mesh& mesh,
                                               const std::vector<const Element*>& cells,
                                               const std::vector<const Element*>& suspects);

/// A node where first-order sides stand for a curve or a curved surface of the model.
[[nodiscard]] std::optional<int> find_facets(const Mesh& mesh, const std::vector<Part>& parts);

}  // namespace denkai::client::msh
