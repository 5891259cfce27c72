#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/linalg/dense.h"

namespace denkai::linalg {

/// Lists of integers, stored end to end.
struct Lists {
  std::vector<int> starts{0};
  std::vector<int> items;

  void add(std::span<const int> list) {
    items.insert(items.end(), list.begin(), list.end());
    starts.push_back(static_cast<int>(items.size()));
  }
  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] std::span<const int> operator[](int i) const {
    return std::span(items).subspan(starts[i], starts[i + 1] - starts[i]);
  }
};

/// A sum of dense symmetric matrices, each on a few blocks of unknowns, and its supernodal factor.
/// Ordering and assembly work on whole blocks, of which there are several times fewer.
class SparseCholesky {
 public:
  /// Block b has the unknowns from `block_starts[b]` up to the next block's. The rows and columns
  /// of `held` blocks are left out. Each of `cliques` lists blocks that one matrix will couple.
  SparseCholesky(std::vector<int> block_starts, const std::vector<bool>& held,
                 const Lists& cliques);
  SparseCholesky(const SparseCholesky&) = delete;
  SparseCholesky& operator=(const SparseCholesky&) = delete;
  ~SparseCholesky();

  /// `matrix` has the unknowns of `clique`, block after block. A block may occur more than once.
  void add(std::span<const int> clique, MatrixView matrix);

  /// Factorises the sum, with its diagonal enlarged by this fraction. False where that is not
  /// positive definite; another shift may then be tried. Throws std::bad_alloc.
  [[nodiscard]] bool factorize(double shift);

  /// Zero at the held unknowns. Not for concurrent use.
  [[nodiscard]] Vector solve(const Vector& load) const;

 private:
  struct Cholmod;

  [[nodiscard]] int width(int block) const {
    return block_starts_[block + 1] - block_starts_[block];
  }
  void lay_out(const Lists& neighbours, const std::vector<int>& order);
  void add_block(int row_block, int column_block, MatrixView matrix, int row, int column);

  std::vector<int> block_starts_;
  /// The first row of each block in the order of elimination, or -1.
  std::vector<int> first_rows_;
  /// The unknown in each row.
  std::vector<int> unknowns_;
  // The lower triangle, by columns.
  std::vector<std::int64_t> column_starts_{0};
  std::vector<std::int64_t> rows_;
  Vector values_;
  double shift_ = 0;
  std::unique_ptr<Cholmod> cholmod_;
};

}  // namespace denkai::linalg
