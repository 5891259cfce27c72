#pragma once

#include "core/linalg/ordering.h"

namespace denkai::linalg {

/// The shape of a Cholesky factor. Rows and columns are numbered in the order of elimination. A
/// front is a run of columns that have the same rows below them, and comes before its parent.
struct Fronts {
  /// Each front's first column, and then the number of columns.
  std::vector<int> columns{0};
  /// For each front: its rows below its columns, ascending; the fronts whose updates it takes; and
  /// the cliques that it is the first to meet.
  Lists rows;
  Lists children;
  Lists cliques;
  /// Each block's first column, or -1.
  std::vector<int> first_columns;
  /// Where each front's entries start in the factor, and then their number.
  std::vector<std::size_t> offsets{0};
  /// The multiplications that each front takes.
  std::vector<double> costs;

  [[nodiscard]] int size() const { return rows.size(); }
  [[nodiscard]] int width(int front) const { return columns[front + 1] - columns[front]; }
};

/// `order` has the blocks of some width. A front may take in zeros, to be wider.
[[nodiscard]] Fronts find_fronts(const std::vector<int>& widths, const Lists& cliques,
                                 const std::vector<int>& order);

/// Whole subtrees that threads can take, the dearest first, and the fronts above them all.
struct Subtrees {
  std::vector<std::vector<int>> shares;
  std::vector<int> top;
};

/// No subtree has more than this `fraction` of the fronts' `costs`.
[[nodiscard]] Subtrees divide(const Fronts& fronts, std::vector<double> costs, double fraction);

}  // namespace denkai::linalg
