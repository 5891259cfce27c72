#include "core/mesh/lattice.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <utility>

namespace denkai::mesh {
namespace {

using geometry::Box;
using geometry::Vec2;
/// Row, then column.
using Node = std::pair<std::int64_t, std::int64_t>;

class Lattice {
 public:
  explicit Lattice(double spacing) : spacing_(spacing), rise_(spacing * std::sqrt(0.75)) {}

  [[nodiscard]] Vec2 position(Node node) const {
    return {spacing_ * (static_cast<double>(node.second) + shift(node.first)),
            rise_ * static_cast<double>(node.first)};
  }

  /// Appends the nodes between two heights whose x lies in the box that `span(y)` gives.
  template <class Span>
  void collect(double low, double high, const Span& span, std::vector<Node>& nodes) const {
    for (auto row = first_from(low / rise_); position({row, 0}).y <= high; ++row) {
      const Box box = span(position({row, 0}).y);
      if (box.low.x > box.high.x) continue;
      Node node{row, first_from(box.low.x / spacing_ - shift(row))};
      for (; position(node).x <= box.high.x; ++node.second) nodes.push_back(node);
    }
  }

 private:
  static std::int64_t first_from(double x) { return static_cast<std::int64_t>(std::ceil(x)); }
  static double shift(std::int64_t row) { return row % 2 == 0 ? 0 : 0.5; }

  double spacing_;
  double rise_;
};

Box slice(const std::array<Vec2, 3>& triangle, double y) {
  Box box;
  for (int k = 0; k < 3; ++k) {
    const Vec2 a = triangle[k];
    const Vec2 b = triangle[(k + 1) % 3];
    if ((a.y > y) != (b.y > y)) box.add(lerp(a, b, (y - a.y) / (b.y - a.y)));
  }
  return box;
}

}  // namespace

std::vector<Vec2> lattice_points(const std::vector<std::array<Vec2, 3>>& triangles, double spacing,
                                 const std::vector<Vec2>& boundary, double clearance) {
  const Lattice lattice(spacing);
  std::vector<Node> inside;
  for (const auto& triangle : triangles) {
    const auto [low, high] = std::minmax({triangle[0].y, triangle[1].y, triangle[2].y});
    const auto span = [&](double y) { return slice(triangle, y); };
    lattice.collect(low, high, span, inside);
  }
  std::vector<Node> crowded;
  for (const Vec2 p : boundary) {
    const auto span = [&](double y) {
      const double square = clearance * clearance - (y - p.y) * (y - p.y);
      return Box{p, p}.grown(std::sqrt(std::max(square, 0.0)));
    };
    lattice.collect(p.y - clearance, p.y + clearance, span, crowded);
  }
  std::ranges::sort(inside);
  inside.erase(std::unique(inside.begin(), inside.end()), inside.end());
  std::ranges::sort(crowded);
  std::vector<Node> kept;
  std::ranges::set_difference(inside, crowded, std::back_inserter(kept));

  std::vector<Vec2> points;
  points.reserve(kept.size());
  for (const Node& node : kept) points.push_back(lattice.position(node));
  return points;
}

}  // namespace denkai::mesh
