#include "core/hmatrix/operator.h"

#include <algorithm>
#include <utility>

namespace denkai::hmatrix {

Operator::Operator(const Matrix& distant, SparseMatrix strengths, SparseMatrix local)
    : distant_(&distant),
      strengths_(std::move(strengths)),
      local_(std::move(local)),
      strengths_by_column_(strengths_.transposed()),
      local_by_column_(local_.transposed()) {}

Vector Operator::times(std::span<const double> x) const {
  Vector y = distant_->times(strengths_.times(x));
  y.resize(rows());
  local_.add_product(x, y);
  return y;
}

Vector Operator::transposed_times(std::span<const double> x) const {
  Vector y = strengths_by_column_.times(distant_->transposed_times(x));
  local_by_column_.add_product(x, y);
  return y;
}

Operator Operator::times(const SparseMatrix& right) const {
  return {*distant_, strengths_.times(right), local_.times(right)};
}

double Operator::lone_diagonal(int column) const {
  const std::span<const linalg::Entry> own = local_by_column_.row(column);
  const bool lone = strengths_by_column_.row(column).empty() && own.size() == 1;
  return lone && own[0].column == column ? own[0].value : 0;
}

linalg::Matrix Operator::project(std::span<const Pick> rows, std::span<const Pick> columns,
                                 int slots) const {
  std::vector<Pick> sorted(rows.begin(), rows.end());
  std::ranges::sort(sorted, {}, &Pick::index);
  linalg::Matrix sum(slots, slots);
  std::vector<Pick> sources;
  for (const auto [unknown, slot, weight] : columns) {
    for (const linalg::Entry& entry : strengths_by_column_.row(unknown)) {
      sources.push_back({entry.column, slot, weight * entry.value});
    }
    for (const linalg::Entry& entry : local_by_column_.row(unknown)) {
      const auto row = std::ranges::lower_bound(sorted, entry.column, {}, &Pick::index);
      if (row == sorted.end() || row->index != entry.column) continue;
      sum(row->slot, slot) += row->weight * weight * entry.value;
    }
  }
  std::erase_if(sorted, [&](const Pick& pick) { return pick.index >= distant_->rows(); });
  distant_->project(std::move(sorted), std::move(sources), sum.ref());
  return sum;
}

}  // namespace denkai::hmatrix
