#pragma once

#include <memory>

#include "core/fem3d/system.h"
#include "core/linalg/sparse_cholesky.h"

namespace denkai::fem3d {

/// For each unknown: itself; or the one that it equals, as on a floating conductor; or -1 where its
/// value is given.
using Masters = std::vector<int>;

/// Conjugate gradients. A small system is factorised. A large one is preconditioned by an exact
/// solve on the linear elements, plus one on all that surrounds each vertex (Schoeberl, Melenk,
/// Pechstein and Zaglmayr), which is indifferent to the order and to contrast.
class Multigrid {
 public:
  /// The system must outlive it. Null where that is not positive definite.
  /// Throws Cancelled and std::bad_alloc.
  [[nodiscard]] static std::unique_ptr<Multigrid> make(const System& system, Masters masters,
                                                       Crew crew);

  /// Turns each load into its solution, which is zero where values are given, to this fraction of
  /// its energy norm. Throws SolveError and Cancelled.
  void solve(std::span<linalg::Vector> loads, double accuracy);

  /// The most that a solve has taken.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  Multigrid(const System& system, Masters masters, Crew crew);

  [[nodiscard]] bool factorize_coarse(bool whole);
  [[nodiscard]] bool factorize_patches();
  [[nodiscard]] bool factorize_patch(int patch, std::span<const int> cliques);
  /// Moves what the others have to their masters.
  void collect(Block& residual) const;
  void precondition(const Block& residual, int lanes, Block& x) const;
  void iterate(Block residual, int lanes, double accuracy, Block& x);

  const System& system_;
  Masters masters_;
  Crew crew_;
  int iterations_ = 0;

  std::vector<int> coarse_dofs_;
  std::unique_ptr<linalg::SparseCholesky> coarse_;
  linalg::Lists patches_;
  /// Their Cholesky factors, row by row, with the inverses of the diagonals.
  std::vector<std::size_t> factor_starts_{0};
  linalg::Buffer<float> factors_;
};

}  // namespace denkai::fem3d
