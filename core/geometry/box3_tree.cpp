#include "core/geometry/box3_tree.h"

namespace denkai::geometry {

Box3Tree::Box3Tree(std::vector<Item> items) : items_(std::move(items)), nodes_(items_.size()) {
  build(0, size());
}

void Box3Tree::build(int first, int last) {
  if (first == last) return;
  const int middle = (first + last) / 2;
  Item& node = nodes_[middle];
  node.weight = Box::far;
  Box3 centers;
  for (int i = first; i < last; ++i) {
    node.box.add(items_[i].box);
    node.weight = std::min(node.weight, items_[i].weight);
    centers.add(items_[i].box.center());
  }
  const Vec3 span = centers.high - centers.low;
  const int axis = std::ranges::max({0, 1, 2}, {}, [&](int k) { return span[k]; });
  std::nth_element(items_.begin() + first, items_.begin() + middle, items_.begin() + last,
                   [&](const Item& a, const Item& b) {
                     return a.box.low[axis] + a.box.high[axis] < b.box.low[axis] + b.box.high[axis];
                   });
  build(first, middle);
  build(middle + 1, last);
}

}  // namespace denkai::geometry
