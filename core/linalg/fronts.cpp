#include "core/linalg/fronts.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace denkai::linalg {
namespace {

/// Narrow fronts cost more in moving their updates than zeros do in arithmetic.
bool worth_joining(double width, double height, double zeros) {
  const double share = zeros / (width * (height + width / 2));
  return share <= (width <= 8 ? 0.6 : width <= 24 ? 0.25 : 0.04);
}

/// Works on blocks, which it calls by their ranks in the order.
class Analysis {
 public:
  Analysis(const std::vector<int>& widths, const Lists& cliques, const std::vector<int>& order)
      : cliques_(cliques),
        ranks_(widths.size(), -1),
        first_clique_(order.size(), -1),
        next_clique_(cliques.size()),
        first_child_(order.size(), -1),
        in_front_(order.size(), -1),
        met_(order.size(), -1) {
    fronts_.first_columns.assign(widths.size(), -1);
    for (int rank = 0; rank < std::ssize(order); ++rank) {
      ranks_[order[rank]] = rank;
      fronts_.first_columns[order[rank]] = starts_.back();
      starts_.push_back(starts_.back() + widths[order[rank]]);
    }
    for (int c = cliques.size() - 1; c >= 0; --c) {
      auto first = static_cast<unsigned>(-1);
      for (const int block : cliques[c])
        first = std::min(first, static_cast<unsigned>(ranks_[block]));
      if (first < order.size()) next_clique_[c] = std::exchange(first_clique_[first], c);
    }
  }

  Fronts run() && {
    for (int rank = 0; rank < std::ssize(met_); ++rank) {
      collect(rank);
      if (!can_join(rank)) {
        if (rank > 0) close(rank);
        collect(rank, true);
      }
      join(rank);
    }
    if (!met_.empty()) close(static_cast<int>(met_.size()));
    return std::move(fronts_);
  }

 private:
  [[nodiscard]] int width(int rank) const { return starts_[rank + 1] - starts_[rank]; }
  [[nodiscard]] int open() const { return fronts_.size(); }

  /// Finds the rows that a block's cliques and children have, and the open front has not.
  void collect(int rank, bool again = false) {
    const int stamp = 2 * rank + static_cast<int>(again);
    fresh_.clear();
    fresh_height_ = 0;
    const auto meet = [&](int row) {
      if (row <= rank || in_front_[row] == open() || std::exchange(met_[row], stamp) == stamp)
        return;
      fresh_.push_back(row);
      fresh_height_ += width(row);
    };
    for (int c = first_clique_[rank]; c >= 0; c = next_clique_[c]) {
      for (const int block : cliques_[c]) meet(ranks_[block]);
    }
    for (int child = first_child_[rank]; child >= 0; child = next_child_[child]) {
      for (const int row : block_rows_[child]) meet(row);
    }
  }

  [[nodiscard]] bool can_join(int rank) const {
    const double before = starts_[rank] - fronts_.columns.back();
    return in_front_[rank] == open() &&
           (fresh_.empty() ||
            worth_joining(before + width(rank), height_ + fresh_height_ - width(rank),
                          zeros_ + before * fresh_height_));
  }

  void join(int rank) {
    zeros_ += 1.0 * (starts_[rank] - fronts_.columns.back()) * fresh_height_;
    height_ += fresh_height_ - (in_front_[rank] == open() ? width(rank) : 0);
    for (const int row : fresh_) in_front_[row] = open();
    rows_.insert(rows_.end(), fresh_.begin(), fresh_.end());
    for (int c = first_clique_[rank]; c >= 0; c = next_clique_[c])
      fronts_.cliques.items.push_back(c);
    for (int child = first_child_[rank]; child >= 0; child = next_child_[child])
      fronts_.children.items.push_back(child);
  }

  /// Ends the open front before a block.
  void close(int rank) {
    std::erase_if(rows_, [&](int row) { return row < rank; });
    std::ranges::sort(rows_);
    next_child_.push_back(rows_.empty() ? -1 : std::exchange(first_child_[rows_[0]], open()));
    block_rows_.add(rows_);
    for (const int row : rows_) {
      for (int i = starts_[row]; i < starts_[row + 1]; ++i) fronts_.rows.items.push_back(i);
    }
    for (Lists* lists : {&fronts_.rows, &fronts_.children, &fronts_.cliques}) lists->add({});

    const std::size_t columns = starts_[rank] - fronts_.columns.back();
    fronts_.columns.push_back(starts_[rank]);
    fronts_.offsets.push_back(fronts_.offsets.back() + columns * (columns + 1) / 2 +
                              columns * height_);
    const auto k = static_cast<double>(columns);
    fronts_.costs.push_back(k * (k * k / 3 + (k + height_) * height_) / 2);
    rows_.clear();
    height_ = 0;
    zeros_ = 0;
  }

  const Lists& cliques_;
  Fronts fronts_;
  std::vector<int> ranks_;
  /// Each rank's first column.
  std::vector<int> starts_{0};
  // Linked lists, by the first rank that a clique has, and by the first row of a closed front.
  std::vector<int> first_clique_;
  std::vector<int> next_clique_;
  std::vector<int> first_child_;
  std::vector<int> next_child_;
  Lists block_rows_;
  /// For each rank: the last front that had it as a row, and the last search that met it.
  std::vector<int> in_front_;
  std::vector<int> met_;
  // Of the open front. Its rows include those that have since become its columns.
  std::vector<int> rows_;
  int height_ = 0;
  double zeros_ = 0;
  std::vector<int> fresh_;
  int fresh_height_ = 0;
};

}  // namespace

Fronts find_fronts(const std::vector<int>& widths, const Lists& cliques,
                   const std::vector<int>& order) {
  return Analysis(widths, cliques, order).run();
}

Subtrees divide(const Fronts& fronts, std::vector<double> costs, double fraction) {
  const double most = fraction * std::accumulate(costs.begin(), costs.end(), 0.0);
  for (int f = 0; f < fronts.size(); ++f) {
    for (const int child : fronts.children[f]) costs[f] += costs[child];
  }
  std::vector<int> owners(fronts.size(), -1);
  int count = 0;
  for (int f = fronts.size() - 1; f >= 0; --f) {
    if (owners[f] < 0 && costs[f] < most) owners[f] = count++;
    for (const int child : fronts.children[f]) owners[child] = owners[f];
  }
  Subtrees subtrees{std::vector<std::vector<int>>(count), {}};
  for (int f = 0; f < fronts.size(); ++f)
    (owners[f] < 0 ? subtrees.top : subtrees.shares[owners[f]]).push_back(f);
  std::ranges::stable_sort(subtrees.shares, std::greater{},
                           [&](const std::vector<int>& share) { return costs[share.back()]; });
  return subtrees;
}

}  // namespace denkai::linalg
