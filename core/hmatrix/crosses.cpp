#include "core/hmatrix/crosses.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/linalg/flat_kernel.h"

namespace denkai::hmatrix {
namespace {

/// Of each, rows and columns.
constexpr int trials = 2;

using Part = Vector Cross::*;

/// Takes from row or column `index` what the crosses account for.
DENKAI_FLAT_KERNEL void deduct(const std::vector<Cross>& crosses, Part across, Part along,
                               int index, Vector& line) {
  double* target = line.data();
  const std::size_t size = line.size();
  std::size_t k = 0;
  for (; k + 4 <= crosses.size(); k += 4) {
    const double* first = (crosses[k].*along).data();
    const double* second = (crosses[k + 1].*along).data();
    const double* third = (crosses[k + 2].*along).data();
    const double* fourth = (crosses[k + 3].*along).data();
    const double f1 = (crosses[k].*across)[index], f2 = (crosses[k + 1].*across)[index];
    const double f3 = (crosses[k + 2].*across)[index], f4 = (crosses[k + 3].*across)[index];
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) {
      target[i] -= f1 * first[i] + f2 * second[i] + f3 * third[i] + f4 * fourth[i];
    }
  }
  for (; k < crosses.size(); ++k) {
    linalg::add_scaled(-(crosses[k].*across)[index], crosses[k].*along, line);
  }
}

DENKAI_FLAT_KERNEL double square_of(const Vector& line) { return linalg::dot(line, line); }

DENKAI_FLAT_KERNEL int largest(const Vector& line) {
  double most = 0;
  const double* entries = line.data();
  const std::size_t size = line.size();
#pragma omp simd reduction(max : most)
  for (std::size_t i = 0; i < size; ++i) {
    most = std::abs(entries[i]) > most ? std::abs(entries[i]) : most;
  }
  int index = 0;
  while (index + 1 < std::ssize(line) && std::abs(line[index]) != most) ++index;
  return index;
}

class Search {
 public:
  Search(int rows, int columns, const Line& row, const Line& column, double accuracy)
      : row_(row),
        column_(column),
        allowed_(accuracy * accuracy),
        row_reach_(rows),
        column_reach_(columns) {}

  std::vector<Cross> run() && {
    const std::size_t most = std::min(row_reach_.size(), column_reach_.size());
    std::optional<Vector> row = left_of_row(static_cast<int>(row_reach_.size()) / 2);
    while (row && crosses_.size() < most) {
      const bool counts = add(*std::move(row));
      row = counts ? left_of_row(next_row_) : find_fault();
    }
    for (Cross& cross : crosses_) cross.share = std::sqrt(cross.share / square_);
    return std::move(crosses_);
  }

 private:
  Vector left_of_row(int i) {
    Vector line(column_reach_.size());
    row_(i, line);
    deduct(crosses_, &Cross::column, &Cross::row, i, line);
    pivot_row_ = i;
    return line;
  }

  [[nodiscard]] Vector left_of_column(int j) const {
    Vector line(row_reach_.size());
    column_(j, line);
    deduct(crosses_, &Cross::row, &Cross::column, j, line);
    return line;
  }

  /// False if its cross was too small to count.
  bool add(Vector row) {
    const int j = largest(row);
    const double pivot = row[j];
    if (pivot == 0 || !std::isfinite(pivot)) {
      ++misses_;
      return false;
    }
    Vector column = left_of_column(j);
    const double held = std::exchange(column[pivot_row_], 0);
    next_row_ = largest(column);
    column[pivot_row_] = held;
    for (double& entry : row) entry *= 1 / pivot;
    // The crosses fall off so fast that their products with each other are left out.
    const double own = square_of(row) * square_of(column);
    square_ += own;
    const bool counts = own > allowed_ * square_;
    if (own > 1e-3 * square_) {
      for (std::size_t i = 0; i < column.size(); ++i) row_reach_[i] += std::abs(column[i]);
      for (std::size_t i = 0; i < row.size(); ++i) column_reach_[i] += std::abs(pivot * row[i]);
    }
    if (own > 0.01 * allowed_ * square_) {
      crosses_.push_back({std::move(column), std::move(row), own});
    } else {
      ++misses_;
    }
    return counts;
  }

  /// From a place that moves on, the next that the crosses hardly reach, or else that place.
  int suspect(const Vector& reach) {
    constexpr double golden = 0.6180339887498949;
    phase_ = std::fmod(phase_ + golden, 1);
    const auto size = static_cast<int>(reach.size());
    const auto start = static_cast<int>(phase_ * size);
    const double faint = 1e-2 * reach[largest(reach)];
    for (int k = 0; k < size; ++k) {
      if (const int i = start + k - (start + k < size ? 0 : size); reach[i] < faint) return i;
    }
    return start;
  }

  /// What is left of a row on which the crosses are still wrong.
  std::optional<Vector> find_fault() {
    const auto wrong = [&](const Vector& line, std::size_t like_it) {
      return square_of(line) * static_cast<double>(like_it) > 4 * allowed_ * square_;
    };
    for (int k = 0; k < (crosses_.empty() ? 4 : 1) * trials && misses_ < 8; ++k) {
      Vector row = left_of_row(suspect(row_reach_));
      if (wrong(row, row_reach_.size())) return row;
      const Vector column = left_of_column(suspect(column_reach_));
      if (wrong(column, column_reach_.size())) return left_of_row(largest(column));
    }
    return std::nullopt;
  }

  const Line& row_;
  const Line& column_;
  double allowed_;
  std::vector<Cross> crosses_;
  double square_ = 0;
  /// How large the leading crosses are in each row and column.
  Vector row_reach_;
  Vector column_reach_;
  int pivot_row_ = 0;
  int next_row_ = 0;
  /// Pivots that brought nothing, as those in rounding's noise do.
  int misses_ = 0;
  double phase_ = 0;
};

}  // namespace

std::vector<Cross> find_crosses(int rows, int columns, const Line& row, const Line& column,
                                double accuracy) {
  return Search(rows, columns, row, column, accuracy).run();
}

}  // namespace denkai::hmatrix
