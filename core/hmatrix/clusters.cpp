#include "core/hmatrix/clusters.h"

#include <algorithm>
#include <numeric>

namespace denkai::hmatrix {

Clusters::Clusters(std::span<const Bunch> bunches, int leaf) {
  for (int b = 0; b < std::ssize(bunches); ++b) {
    starts_.push_back(starts_.back() + bunches[b].size);
    if (bunches[b].size > 0) order_.push_back(b);
    if (bunches[b].group >= std::ssize(roots_)) roots_.resize(bunches[b].group + 1, -1);
  }
  const auto group_of = [&](int b) { return bunches[b].group; };
  std::ranges::stable_sort(order_, {}, group_of);
  for (int first = 0, place = 0; first < std::ssize(order_);) {
    const int group = group_of(order_[first]);
    const auto last =
        static_cast<int>(std::ranges::upper_bound(order_, group, {}, group_of) - order_.begin());
    roots_[group] = static_cast<int>(nodes_.size());
    nodes_.push_back({.first_bunch = first, .last_bunch = last, .first = place});
    grow(roots_[group], bunches, leaf);
    place = nodes_[roots_[group]].last;
    first = last;
  }
  places_.resize(starts_.back());
  for (int place = 0; const int b : order_) {
    std::iota(places_.begin() + starts_[b], places_.begin() + starts_[b + 1], place);
    place += width(b);
  }
}

void Clusters::grow(int node, std::span<const Bunch> bunches, int leaf) {
  Node own = nodes_[node];
  const std::span members(order_.begin() + own.first_bunch, order_.begin() + own.last_bunch);
  Box3 centers;
  own.last = own.first;
  for (const int b : members) {
    own.box.add(bunches[b].box);
    centers.add(bunches[b].box.center());
    own.last += bunches[b].size;
  }
  if (own.size() > leaf && members.size() > 1) own.child = static_cast<int>(nodes_.size());
  nodes_[node] = own;
  if (own.child < 0) return;

  const Vec3 spread = centers.high - centers.low;
  const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
  const auto upper = std::ranges::stable_partition(
      members, [&](int b) { return bunches[b].box.center()[axis] < centers.center()[axis]; });
  const bool coincide = upper.empty() || upper.size() == members.size();
  const int middle =
      own.last_bunch - static_cast<int>(coincide ? members.size() / 2 : upper.size());
  nodes_.push_back({.first_bunch = own.first_bunch, .last_bunch = middle, .first = own.first});
  nodes_.push_back({.first_bunch = middle, .last_bunch = own.last_bunch});
  grow(own.child, bunches, leaf);
  nodes_[own.child + 1].first = nodes_[own.child].last;
  grow(own.child + 1, bunches, leaf);
}

}  // namespace denkai::hmatrix
