#pragma once

#include <span>
#include <vector>

#include "core/linalg/sparse_lu.h"

namespace denkai::linalg {

/// Stored by rows.
class SparseMatrix {
 public:
  SparseMatrix() = default;
  /// Entries of one place add up, and are left out where they cancel exactly.
  SparseMatrix(int rows, int columns, std::vector<Entry> entries);

  [[nodiscard]] int rows() const { return static_cast<int>(starts_.size()) - 1; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] std::span<const Entry> row(int i) const {
    return std::span(entries_).subspan(starts_[i], starts_[i + 1] - starts_[i]);
  }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// y += A x, and y += A^T x.
  void add_product(std::span<const double> x, std::span<double> y) const;
  void add_transposed_product(std::span<const double> x, std::span<double> y) const;
  [[nodiscard]] Vector times(std::span<const double> x) const;
  [[nodiscard]] Vector transposed_times(std::span<const double> x) const;

  [[nodiscard]] SparseMatrix times(const SparseMatrix& right) const;
  [[nodiscard]] SparseMatrix transposed() const;

 private:
  int columns_ = 0;
  std::vector<int> starts_{0};
  std::vector<Entry> entries_;
};

}  // namespace denkai::linalg
