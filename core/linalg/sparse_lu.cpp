#include "core/linalg/sparse_lu.h"

#include <amd.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <utility>

namespace denkai::linalg {
namespace {

/// Of the diagonal entry: a smaller pivot is rounding.
constexpr double least_pivot = 1e-13;

/// The entries must be combined.
std::vector<int> minimum_degree_order(int size, const std::vector<Entry>& entries) {
  std::vector<int> starts(size + 1);
  std::vector<int> columns(entries.size() + 1);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    ++starts[entries[i].row + 1];
    columns[i] = entries[i].column;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> order(size);
  if (size > 0 &&
      amd_order(size, starts.data(), columns.data(), order.data(), nullptr, nullptr) < 0) {
    throw std::bad_alloc();
  }
  return order;
}

/// By counting, so that it is stable and takes linear time.
void sort_by(int Entry::*key, std::vector<Entry>& entries) {
  if (entries.empty()) return;
  std::vector<int> starts(std::ranges::max(entries, {}, key).*key + 2);
  for (const Entry& entry : entries) ++starts[entry.*key + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Entry> sorted(entries.size());
  for (const Entry& entry : entries) sorted[starts[entry.*key]++] = entry;
  entries = std::move(sorted);
}

}  // namespace

void combine(std::vector<Entry>& entries) {
  sort_by(&Entry::column, entries);
  sort_by(&Entry::row, entries);
  std::size_t kept = 0;
  for (const Entry entry : entries) {
    if (kept > 0 && entries[kept - 1].row == entry.row &&
        entries[kept - 1].column == entry.column) {
      entries[kept - 1].value += entry.value;
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
}

SparseLu::SparseLu(int size, std::vector<Entry> entries) : work_(size) {
  combine(entries);
  order_ = minimum_degree_order(size, entries);
  std::vector<int> ranks(size);
  for (int k = 0; k < size; ++k) ranks[order_[k]] = k;

  std::vector<std::vector<Pair>> columns(size);
  Vector diagonal(size);
  for (const Entry& entry : entries) {
    const int row = ranks[entry.row];
    const int column = ranks[entry.column];
    if (row == column) diagonal[row] = entry.value;
    if (row < column) columns[column].push_back({row, entry.value, 0});
    if (row > column) columns[row].push_back({column, 0, entry.value});
  }
  factorize(columns, diagonal);
}

/// Row by row. The pattern of each is what its entries reach in the elimination tree (Liu).
void SparseLu::factorize(const std::vector<std::vector<Pair>>& columns, const Vector& diagonal) {
  const int size = static_cast<int>(diagonal.size());
  std::vector<int> parents(size, -1);
  std::vector<int> visits(size, -1);
  std::vector<int> pattern;
  const auto find_pattern = [&](int k, int visit) {
    pattern.clear();
    visits[k] = visit;
    for (const Pair& pair : columns[k]) {
      for (int i = pair.row; std::exchange(visits[i], visit) != visit; i = parents[i]) {
        if (parents[i] < 0) parents[i] = k;
        pattern.push_back(i);
      }
    }
  };

  starts_.assign(size + 1, 0);
  for (int k = 0; k < size; ++k) {
    find_pattern(k, k);
    for (const int i : pattern) ++starts_[i + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  indices_.resize(starts_.back());
  lower_.resize(starts_.back());
  upper_.resize(starts_.back());
  inverse_pivots_.resize(size);

  std::vector<std::int64_t> ends = starts_;
  Vector above(size);
  Vector beside(size);
  for (int k = 0; k < size; ++k) {
    for (const Pair& pair : columns[k]) {
      above[pair.row] += pair.upper;
      beside[pair.row] += pair.lower;
    }
    find_pattern(k, size + k);
    std::ranges::sort(pattern);
    double pivot = diagonal[k];
    for (const int i : pattern) {
      const double up = std::exchange(above[i], 0);
      const double left = std::exchange(beside[i], 0);
      for (std::int64_t p = starts_[i]; p < ends[i]; ++p) {
        above[indices_[p]] -= lower_[p] * up;
        beside[indices_[p]] -= upper_[p] * left;
      }
      const std::int64_t slot = ends[i]++;
      indices_[slot] = k;
      lower_[slot] = left * inverse_pivots_[i];
      upper_[slot] = up * inverse_pivots_[i];
      pivot -= lower_[slot] * up;
    }
    inverse_pivots_[k] = std::abs(pivot) > least_pivot * std::abs(diagonal[k]) ? 1 / pivot : 0;
  }
}

void SparseLu::solve(std::span<double> x) const {
  const int size = static_cast<int>(order_.size());
  for (int k = 0; k < size; ++k) work_[k] = x[order_[k]];
  for (int k = 0; k < size; ++k) {
    const double known = work_[k];
    for (std::int64_t p = starts_[k]; p < starts_[k + 1]; ++p)
      work_[indices_[p]] -= lower_[p] * known;
  }
  for (int k = size - 1; k >= 0; --k) {
    double sum = work_[k] * inverse_pivots_[k];
    for (std::int64_t p = starts_[k]; p < starts_[k + 1]; ++p)
      sum -= upper_[p] * work_[indices_[p]];
    x[order_[k]] = work_[k] = sum;
  }
}

}  // namespace denkai::linalg
