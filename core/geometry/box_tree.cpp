#include "core/geometry/box_tree.h"

#include <algorithm>

namespace denkai::geometry {

BoxTree::BoxTree(const std::vector<Box>& boxes) : bounds_(boxes.size()) {
  items_.reserve(boxes.size());
  for (const Box& box : boxes) items_.push_back({box, static_cast<int>(items_.size())});
  build(0, static_cast<int>(items_.size()));
}

void BoxTree::build(int first, int last) {
  if (first == last) return;
  const int middle = (first + last) / 2;
  Box centers;
  for (int i = first; i < last; ++i) {
    bounds_[middle].add(items_[i].box);
    centers.add(items_[i].box.center());
  }
  const Vec2 spread = centers.high - centers.low;
  const Vec2 axis = spread.x > spread.y ? Vec2{1, 0} : Vec2{0, 1};
  std::nth_element(items_.begin() + first, items_.begin() + middle, items_.begin() + last,
                   [axis](const Item& a, const Item& b) {
                     return dot(a.box.center(), axis) < dot(b.box.center(), axis);
                   });
  build(first, middle);
  build(middle + 1, last);
}

void BoxTree::search(const Box& box, int first, int last, std::vector<int>& found) const {
  const int middle = (first + last) / 2;
  if (first == last || !bounds_[middle].meets(box)) return;
  if (items_[middle].box.meets(box)) found.push_back(items_[middle].index);
  search(box, first, middle, found);
  search(box, middle + 1, last, found);
}

std::vector<int> BoxTree::meeting(const Box& box) const {
  std::vector<int> found;
  search(box, 0, static_cast<int>(items_.size()), found);
  std::ranges::sort(found);
  return found;
}

}  // namespace denkai::geometry
