#include "core/linalg/sparse_matrix.h"

#include <numeric>
#include <utility>

namespace denkai::linalg {

SparseMatrix::SparseMatrix(int rows, int columns, std::vector<Entry> entries)
    : columns_(columns), starts_(rows + 1), entries_(std::move(entries)) {
  combine(entries_);
  std::erase_if(entries_, [](const Entry& entry) { return entry.value == 0; });
  for (const Entry& entry : entries_) ++starts_[entry.row + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

void SparseMatrix::add_product(std::span<const double> x, std::span<double> y) const {
  for (const auto [i, j, value] : entries_) y[i] += value * x[j];
}

void SparseMatrix::add_transposed_product(std::span<const double> x, std::span<double> y) const {
  for (const auto [i, j, value] : entries_) y[j] += value * x[i];
}

Vector SparseMatrix::times(std::span<const double> x) const {
  Vector y(rows());
  add_product(x, y);
  return y;
}

Vector SparseMatrix::transposed_times(std::span<const double> x) const {
  Vector y(columns_);
  add_transposed_product(x, y);
  return y;
}

SparseMatrix SparseMatrix::times(const SparseMatrix& right) const {
  std::vector<Entry> terms;
  for (const auto [i, k, value] : entries_) {
    for (const Entry& other : right.row(k)) terms.push_back({i, other.column, value * other.value});
  }
  return {rows(), right.columns(), std::move(terms)};
}

SparseMatrix SparseMatrix::transposed() const {
  std::vector<Entry> turned = entries_;
  for (Entry& entry : turned) std::swap(entry.row, entry.column);
  return {columns_, rows(), std::move(turned)};
}

}  // namespace denkai::linalg
