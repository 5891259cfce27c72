#pragma once

#include <algorithm>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::geometry {

/// Searches many boxes, each with a weight, in logarithmic time.
class Box3Tree {
 public:
  struct Item {
    Box3 box;
    double weight = 0;
    int index = 0;
  };

  explicit Box3Tree(std::vector<Item> items);

  /// Calls `visit(index)` for the items that meet a box, until it returns true. Says if it did.
  template <class Visit>
  bool find(const Box3& box, const Visit& visit) const {
    return find(box, visit, 0, size());
  }

  /// The least of `limit` and every `cost(index)`, which must be at least the item's weight plus
  /// `slope` times its distance from `p`.
  template <class Cost>
  [[nodiscard]] double least(Vec3 p, double slope, double limit, const Cost& cost) const {
    if (size() > 0) lower(p, slope, limit, cost, 0, size());
    return limit;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(items_.size()); }
  void build(int first, int last);

  template <class Visit>
  bool find(const Box3& box, const Visit& visit, int first, int last) const {
    const int middle = (first + last) / 2;
    if (first == last || !nodes_[middle].box.meets(box)) return false;
    return (items_[middle].box.meets(box) && visit(items_[middle].index)) ||
           find(box, visit, first, middle) || find(box, visit, middle + 1, last);
  }

  [[nodiscard]] double bound(Vec3 p, double slope, int first, int last) const {
    if (first == last) return Box::far;
    const auto& [box, weight, index] = nodes_[(first + last) / 2];
    const Vec3 nearest{std::clamp(p.x, box.low.x, box.high.x),
                       std::clamp(p.y, box.low.y, box.high.y),
                       std::clamp(p.z, box.low.z, box.high.z)};
    return weight + slope * distance(p, nearest);
  }

  template <class Cost>
  void lower(Vec3 p, double slope, double& best, const Cost& cost, int first, int last) const {
    const int middle = (first + last) / 2;
    best = std::min(best, cost(items_[middle].index));
    const double left = bound(p, slope, first, middle);
    const double right = bound(p, slope, middle + 1, last);
    if (left <= right && left < best) lower(p, slope, best, cost, first, middle);
    if (right < best) lower(p, slope, best, cost, middle + 1, last);
    if (left > right && left < best) lower(p, slope, best, cost, first, middle);
  }

  // The node for a range of items sits at its middle, and has their bounds and least weight.
  std::vector<Item> items_;
  std::vector<Item> nodes_;
};

}  // namespace denkai::geometry
