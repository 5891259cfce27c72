#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace denkai::linalg {

/// Lists of integers, stored end to end.
struct Lists {
  std::vector<int> starts{0};
  std::vector<int> items;

  void add(std::span<const int> list) {
    items.insert(items.end(), list.begin(), list.end());
    starts.push_back(static_cast<int>(items.size()));
  }
  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] std::span<const int> operator[](int i) const {
    return std::span(items).subspan(starts[i], starts[i + 1] - starts[i]);
  }
};

// Orders in which to eliminate blocks of unknowns, so that a factor stays sparse. The blocks of
// each clique are all coupled. Those of no width are left out. Each throws std::bad_alloc.

/// By AMD.
[[nodiscard]] std::vector<int> minimum_degree_order(const std::vector<int>& widths,
                                                    const Lists& cliques);

/// By METIS. It repays its cost only where the factor is dense, as in 3D.
[[nodiscard]] std::vector<int> dissected_order(const std::vector<int>& widths,
                                               const Lists& cliques);

/// Nested dissection of an even mesh, for next to nothing. Each bit of a clique's place, from the
/// highest, says on which side of a cut it lies.
[[nodiscard]] std::vector<int> order_by_places(const std::vector<int>& widths, const Lists& cliques,
                                               std::span<const std::uint32_t> places);

}  // namespace denkai::linalg
