#pragma once

#include <vector>

#include "core/geometry/plane.h"

namespace denkai::geometry {

/// Finds which of many boxes meet a given one, in logarithmic time.
class BoxTree {
 public:
  explicit BoxTree(const std::vector<Box>& boxes);

  /// Indices into the constructor's list, ascending.
  [[nodiscard]] std::vector<int> meeting(const Box& box) const;

 private:
  struct Item {
    Box box;
    int index;
  };

  void build(int first, int last);
  void search(const Box& box, int first, int last, std::vector<int>& found) const;

  // The node for a range of items sits at its middle.
  std::vector<Item> items_;
  std::vector<Box> bounds_;
};

}  // namespace denkai::geometry
