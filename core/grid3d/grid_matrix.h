#pragma once

#include <span>
#include <vector>

#include "core/grid3d/lattice.h"
#include "core/linalg/dense.h"
#include "core/parallel.h"

namespace denkai::grid3d {

using linalg::Vector;

/// A node's coupling to itself, and to its neighbours either way along each `Lattice::arm`.
using Stencil = std::array<double, 8>;

struct Coupling {
  int node = 0;
  double value = 0;
};

/// Adds to the row's entry for a node, or makes one.
void add_to(std::vector<Coupling>& row, int node, double value);

/// Nodes amid whole cells of one material share a stencil. The others are the band, and have rows
/// of their own.
class GridMatrix {
 public:
  /// In place of a stencil's number.
  static constexpr int no_unknown = -1;
  static constexpr int in_band = -2;

  struct Row {
    int node = 0;
    /// The lattice's node that it is nearest to. The rows of one are relaxed together, so that the
    /// short edges of slivers do no harm.
    int hub = 0;
    std::vector<Coupling> couplings;
  };

  /// `kinds` has each node's stencil. All the neighbours of a node with one must be unknowns.
  GridMatrix(const Lattice& lattice, std::vector<int> kinds, std::vector<Stencil> stencils,
             std::vector<Row> rows);

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }
  [[nodiscard]] int size() const { return static_cast<int>(kinds_.size()); }
  [[nodiscard]] int kind(int node) const { return kinds_[node]; }
  [[nodiscard]] const std::vector<Stencil>& stencils() const { return stencils_; }
  [[nodiscard]] int unknowns() const { return unknowns_; }

  /// Calls `visit(node, couplings)` for the band's rows, and those of the stencils that `wanted`
  /// asks for.
  void for_each_row(const std::function<bool(int)>& wanted,
                    const std::function<void(int, std::span<const Coupling>)>& visit) const;

  /// Sets `left` to b - A x at the unknowns. It may be b itself.
  void residual(const Vector& b, const Vector& x, Vector& left, const Crew& crew) const;

  /// Gauss-Seidel sweeps. A backward one is the transpose of a forward one.
  void sweep_stencils(const Vector& b, bool forward, Vector& x, const Crew& crew) const;
  void sweep_band(const Vector& b, bool forward, Vector& x, const Crew& crew) const;

 private:
  /// Neighbours along x with one stencil.
  struct Run {
    int first = 0;
    int count = 0;
  };

  struct Block {
    int first_row = 0;
    std::size_t inverse = 0;
  };

  void find_runs();
  void add_block(std::span<const Row> rows);
  [[nodiscard]] double left_in(int row, const Vector& b, const Vector& x) const;
  void relax(int block, const Vector& b, Vector& x, Vector& work) const;
  /// Takes from `left` what the neighbours along the arms from `first_arm` on give.
  void subtract(const Run& run, int first_arm, const Vector& x, double* left) const;

  Lattice lattice_;
  std::vector<int> kinds_;
  std::vector<Stencil> stencils_;
  int unknowns_ = 0;
  /// In three colours, within each of which none touches another.
  std::array<std::vector<Run>, 3> runs_;

  std::vector<int> band_;
  std::vector<std::size_t> starts_{0};
  std::vector<int> columns_;
  Vector values_;
  /// With one more at the end.
  std::vector<Block> blocks_;
  Vector inverses_;
  /// The first block of each plane of nodes, and of the one after the last.
  std::vector<int> planes_;
};

}  // namespace denkai::grid3d
