#pragma once

#include <memory>
#include <vector>

#include "core/grid3d/lattice.h"
#include "core/model3d/model.h"

namespace denkai::grid3d {

/// A Kuhn tetrahedron, or a part of one.
struct Piece {
  std::array<int, 4> nodes{};
  /// The topmost solid, or -1.
  int region = -1;
  /// Which of its cell's six it lies in.
  int kuhn = 0;
};

/// A Kuhn tetrahedron that stands in for its pieces.
struct Blend {
  struct Share {
    int region = 0;
    double volume = 0;
    /// Its gradient, from the whole's.
    Mat3 refraction = Mat3::diagonal(1);
  };

  std::vector<Share> shares;
  /// The mean flux from the gradient. A laminate's is not symmetric.
  Mat3 k;
  /// Of a laminate: its corners' distances from the interface, and what the gradient is multiplied
  /// by to give the jump in its normal part.
  std::array<double, 4> levels{};
  Vec3 jump;
};

struct CutCell {
  int cell = 0;
  std::vector<Piece> pieces;
  /// Those that pass near it.
  std::vector<model3d::Source> surfaces;
  /// Six where the cell is merged again; else none.
  std::vector<Blend> blends;
};

/// A lattice, with the cells that surfaces pass through divided along them.
struct CutGrid {
  Lattice lattice;
  /// The coordinates of the nodes on cuts. Their numbers follow the lattice's.
  std::vector<Vec3> extra;
  /// For each cell: its region or -1 if it is whole; else -2, less its place in `cut`.
  std::vector<int> contents;
  std::vector<CutCell> cut;
  std::shared_ptr<const model3d::Model> model;

  [[nodiscard]] int size() const { return lattice.size() + static_cast<int>(extra.size()); }
  [[nodiscard]] Vec3 coordinates(int node) const {
    return node < lattice.size() ? lattice.coordinates(node) : extra[node - lattice.size()];
  }
  [[nodiscard]] Vec3 position(int node) const { return lattice.position(coordinates(node)); }
  /// Null for a whole one.
  [[nodiscard]] const CutCell* cut_cell(int cell) const {
    return contents[cell] < -1 ? &cut[-2 - contents[cell]] : nullptr;
  }
  /// Measured from its first corner, so that a sliver keeps its digits.
  [[nodiscard]] geometry::Tetrahedron shape(const std::array<int, 4>& nodes) const {
    geometry::Tetrahedron own;
    const Vec3 first = coordinates(nodes[0]);
    for (int k = 1; k < 4; ++k) own.corners[k] = lattice.span(coordinates(nodes[k]) - first);
    return own;
  }

  /// In the domain or not.
  template <class Visit>
  void for_each_piece(int cell, const Visit& visit) const {
    if (const CutCell* own = cut_cell(cell)) {
      for (const Piece& piece : own->pieces) visit(piece);
    } else {
      for (int k = 0; k < 6; ++k) visit(Piece{lattice.tetrahedron(cell, k), contents[cell], k});
    }
  }
  template <class Visit>
  void for_each_cell(const Visit& visit) const {
    for_each_index({}, lattice.cells, [&](Index at) { visit(lattice.node(at)); });
  }
};

/// What linear functions need of a tetrahedron.
struct Simplex {
  double volume = 0;
  std::array<Vec3, 4> gradients;

  Simplex() = default;
  explicit Simplex(const geometry::Tetrahedron& shape)
      : volume(shape.volume()), gradients(shape.gradients()) {}

  [[nodiscard]] Vec3 gradient(const std::array<int, 4>& nodes, const std::vector<double>& u) const {
    Vec3 sum;
    for (int k = 1; k < 4; ++k) sum += (u[nodes[k]] - u[nodes[0]]) * gradients[k];
    return sum;
  }
};

/// Gives each piece's simplex, and works out a whole cell's only once.
class Simplices {
 public:
  explicit Simplices(const CutGrid& grid) : grid_(&grid) {
    for (int k = 0; k < 6; ++k) whole_[k] = Simplex(grid.shape(grid.lattice.tetrahedron(0, k)));
  }

  [[nodiscard]] const Simplex& whole(int which) const { return whole_[which]; }
  [[nodiscard]] Simplex of(const Piece& piece) const {
    return std::ranges::max(piece.nodes) < grid_->lattice.size()
               ? whole_[piece.kuhn]
               : Simplex(grid_->shape(piece.nodes));
  }

 private:
  const CutGrid* grid_;
  std::array<Simplex, 6> whole_;
};

}  // namespace denkai::grid3d
