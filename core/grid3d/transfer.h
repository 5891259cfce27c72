#pragma once

#include "core/grid3d/grid_matrix.h"

namespace denkai::grid3d {

/// Linear interpolation from the next coarser lattice to a matrix's unknowns, and its transpose.
class Transfer {
 public:
  /// `extra` has the coordinates of the nodes past the lattice's own.
  Transfer(const Lattice& fine, std::span<const Vec3> extra);

  /// Galerkin's.
  [[nodiscard]] GridMatrix coarsen(const GridMatrix& fine) const;

  /// `left` must be zero at the nodes that are no unknowns.
  void restrict(const Vector& left, Vector& coarse) const;
  /// Adds to `x`.
  void interpolate(const GridMatrix& fine, const Vector& coarse, Vector& x, const Crew& crew) const;

 private:
  using Parents = std::array<Lattice::Weight, 4>;

  /// Those with a weight come first.
  [[nodiscard]] Parents parents(int node) const;
  /// Of a row of the fine lattice along x, the coarse rows that it lies between.
  [[nodiscard]] std::array<int, 2> rows_beside(int row) const;
  [[nodiscard]] std::vector<int> coarse_kinds(const GridMatrix& fine) const;

  Lattice fine_;
  Lattice coarse_;
  std::vector<Parents> extra_;
};

}  // namespace denkai::grid3d
