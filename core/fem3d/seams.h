#pragma once

#include "core/fem3d/mesh.h"

namespace denkai::fem3d {

/// An element of a winding, parted along the seams that run out from the corners of the window.
/// The current turns abruptly there, so no rule can integrate across one.
struct Seams {
  /// The corners of a tetrahedron within the element.
  using Piece = std::array<Barycentric, 4>;

  /// Empty if no seam crosses it.
  std::vector<Piece> pieces;
  /// The volume that a curved seam leaves on its wrong side, times the turn there.
  double stray = 0;
};

[[nodiscard]] Seams find_seams(const Mesh& mesh, int element);

/// The basis's volume rule, on one piece.
[[nodiscard]] Table rule_on(const Basis& basis, const Seams::Piece& piece);

}  // namespace denkai::fem3d
