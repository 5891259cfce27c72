#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/grid/blend.h"
#include "core/grid/lattice.h"
#include "core/model/model.h"

namespace denkai::grid {

/// A triangle of a cell that an edge cuts.
struct Piece {
  int cell = 0;
  /// Counter-clockwise.
  std::array<int, 3> nodes{};
  /// Of a blend, that which has the largest share.
  int region = 0;
  /// An index into the grid's blends, or -1.
  int blend = -1;
};

/// One face of a chord, with the domain on its left.
struct Side {
  int cell = 0;
  int face = 0;
  std::array<Vec2, 2> ends;
  /// They are at its ends, but in a blended cell beyond them.
  std::array<int, 2> nodes{};
  bool on_grid_line = false;
};

/// A triangle with linear functions on it.
struct Element {
  std::array<int, 3> nodes;
  std::array<Vec2, 3> corners;
  /// Of each node's function; for a potential round the axis, with its term A / r.
  std::array<Vec2, 3> gradients;
  /// With the depth, or the circumference.
  double volume = 0;
  int region = 0;
  const Blend* blend = nullptr;

  [[nodiscard]] Vec2 center() const { return (corners[0] + corners[1] + corners[2]) / 3; }
  [[nodiscard]] Vec2 gradient(std::span<const double> u) const {
    return u[nodes[0]] * gradients[0] + u[nodes[1]] * gradients[1] + u[nodes[2]] * gradients[2];
  }
};

/// Rectangles of cells, with their last column and row.
struct Window {
  int left = 0;
  int bottom = 0;
  int right = 0;
  int top = 0;
};

/// A regular grid over a model, which must outlive it. Only the cells that an edge cuts are stored.
struct CutGrid {
  /// What a cell has in place of a region.
  static constexpr int outside = -1;
  static constexpr int cut = -2;

  const model::Model* model = nullptr;
  Frame frame;
  std::vector<int> cell_regions;
  /// The places of the nodes from `frame.end()` on: where edges cross grid lines or meet, and the
  /// copies on a sheet's second face.
  std::vector<Vec2> extra_places;
  /// Both in the order of their cells.
  std::vector<Piece> pieces;
  std::vector<Side> sides;
  std::vector<Blend> blends;

  /// Of a vector with a number for each node.
  [[nodiscard]] int size() const { return frame.end() + static_cast<int>(extra_places.size()); }
  [[nodiscard]] Vec2 place(int node) const {
    if (node >= frame.end()) return extra_places[node - frame.end()];
    return {1.0 * frame.column_of(node), 1.0 * frame.row_of(node)};
  }
  [[nodiscard]] Vec2 position(int node) const { return frame.position(place(node)); }

  [[nodiscard]] Window whole() const { return {0, 0, frame.columns - 1, frame.rows - 1}; }
  /// The cells within so many of the one that holds a position.
  [[nodiscard]] Window around(Vec2 position, int reach) const;

  [[nodiscard]] Element element(const Piece& piece) const;

  /// The two triangles of each cell that is not cut.
  template <class Visit>
  void for_each_regular(const Window& window, const Visit& visit) const;

  template <class Visit>
  void for_each_element(const Window& window, const Visit& visit) const {
    for_each_regular(window, visit);
    for (int j = window.bottom; j <= window.top; ++j) {
      for (const Piece& piece : in_row(pieces, window, j)) visit(element(piece));
    }
  }

  /// Of the pieces, or the sides.
  template <class Item>
  [[nodiscard]] std::span<const Item> in_row(const std::vector<Item>& items, const Window& window,
                                             int j) const {
    return {std::ranges::lower_bound(items, frame.cell(window.left, j), {}, &Item::cell),
            std::ranges::upper_bound(items, frame.cell(window.right, j), {}, &Item::cell)};
  }

  /// Gives an element its volume, and its gradients their terms from the axis.
  void complete(Element& element, double area) const {
    const model::Device& device = model->device;
    const Vec2 center = element.center();
    element.volume = area * device.weight(center);
    if (!device.swirls()) return;
    for (Vec2& gradient : element.gradients) gradient.x += 1 / (3 * center.x);
  }
};

template <class Visit>
[[gnu::flatten]] void CutGrid::for_each_regular(const Window& window, const Visit& visit) const {
  const Vec2 east{1 / frame.step.x, 0};
  const Vec2 north{0, 1 / frame.step.y};
  const double area = frame.step.x * frame.step.y / 2;
  for (int j = window.bottom; j <= window.top; ++j) {
    for (int i = window.left; i <= window.right; ++i) {
      const int region = cell_regions[frame.cell(i, j)];
      if (region < 0) continue;
      const int node = frame.node(i, j);
      const int above = frame.node(i, j + 1);
      const Vec2 low = frame.position({1.0 * i, 1.0 * j});
      const Vec2 high = frame.position({i + 1.0, j + 1.0});
      Element lower{{node, node + 1, above + 1},
                    {low, {high.x, low.y}, high},
                    {-east, east - north, north},
                    0,
                    region};
      Element upper{{node, above + 1, above},
                    {low, high, {low.x, high.y}},
                    {-north, east, north - east},
                    0,
                    region};
      complete(lower, area);
      visit(lower);
      complete(upper, area);
      visit(upper);
    }
  }
}

/// A point of a rule on a side: its share of the side's area, and the two nodes' functions there.
struct SidePoint {
  Vec2 position;
  double area = 0;
  std::array<double, 2> functions{};
};

[[nodiscard]] std::array<SidePoint, 3> rule_on(const CutGrid& grid, const Side& side);

}  // namespace denkai::grid
