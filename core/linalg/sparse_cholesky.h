#pragma once

#include <functional>
#include <memory>
#include <variant>

#include "core/linalg/buffer.h"
#include "core/linalg/dense.h"
#include "core/linalg/fronts.h"
#include "core/parallel.h"

namespace denkai::linalg {

/// The factor of a sum of dense symmetric matrices, each on a few blocks of unknowns, by the
/// multifrontal method (Duff and Reid). The sum itself is never formed. Ordering works on whole
/// blocks, of which there are several times fewer.
class SparseCholesky {
 public:
  /// In which the factor is kept. It is always computed in full, and so stays definite.
  enum class Precision { full, single };

  /// Block b has the unknowns from `block_starts[b]` up to the next block's. The rows and columns
  /// of `held` blocks are left out. Each of `cliques` lists the blocks that one matrix couples, and
  /// may list one more than once. `places`, if any, are as `order_by_places` takes them.
  SparseCholesky(std::vector<int> block_starts, const std::vector<bool>& held, Lists cliques,
                 std::span<const std::uint32_t> places = {}, Precision precision = Precision::full);

  /// A clique's matrix, which starts with its unknowns, block after block. It may be put in the
  /// spare one, and is asked for from several threads.
  using Matrices = std::function<MatrixView(int clique, Matrix& spare)>;

  /// Factorises the sum, with its diagonal enlarged by the fraction `shift`. False where that is
  /// not positive definite. It may be called again, with other matrices. Throws std::bad_alloc and
  /// Cancelled.
  [[nodiscard]] bool factorize(const Matrices& matrices, double shift, const Crew& crew);

  /// Zero at the held unknowns.
  [[nodiscard]] Vector solve(const Vector& load, const Crew& crew = {}) const;
  /// The load times its solution, for half the cost of that.
  [[nodiscard]] double energy(const Vector& load, const Crew& crew) const;

 private:
  class Worker;

  template <class Visit>
  void for_each_unknown(const Visit& visit) const;
  /// The factor's inverse times the load, in the order of elimination.
  [[nodiscard]] Vector forward(const Vector& load, const Crew& crew) const;

  std::vector<int> block_starts_;
  Lists cliques_;
  Fronts fronts_;
  /// For the solves, whatever the threads.
  Subtrees subtrees_;
  /// For each front: its triangle, column after column, and then the rectangle below that.
  std::variant<Buffer<double>, Buffer<float>> factor_;
};

}  // namespace denkai::linalg
