#pragma once

#include <functional>

#include "core/bem3d/tile.h"
#include "core/linalg/dense.h"

namespace denkai::bem3d {

using linalg::Vector;

/// The most nodes along one side of a panel.
inline constexpr int max_order = Lanes::count;

/// A rectangle of a tile's graded coordinates (s, t).
struct Window {
  Vec2 low;
  Vec2 high{1, 1};

  [[nodiscard]] double length(int axis) const { return coordinate(high - low, axis); }
  [[nodiscard]] Vec2 at(Vec2 fraction) const {
    return {std::lerp(low.x, high.x, fraction.x), std::lerp(low.y, high.y, fraction.y)};
  }
  [[nodiscard]] Window half(int axis, int which) const {
    Window part = *this;
    coordinate(which == 0 ? part.high : part.low, axis) = coordinate(low + high, axis) / 2;
    return part;
  }
};

/// All that it takes to make a panel.
struct Plot {
  int tile = 0;
  Window window;
  /// Nodes along each side.
  std::array<int, 2> orders{};
};

/// The functions along one side of a panel: each is 1 at one Gauss point, and 0 at the others.
class Axis {
 public:
  Axis(const Grading& grading, double from, double to, int order);

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] double node(int i) const { return nodes_[i]; }
  [[nodiscard]] double weight(int i) const { return weights_[i]; }

  /// For the potential and for the flux, in lanes.
  [[nodiscard]] Lanes values(double s) const {
    const double x = (s - middle_) * stretch_;
    Lanes sum = powers_[order_ - 1];
    for (int k = order_ - 2; k >= 0; --k) sum = sum * x + powers_[k];
    return sum;
  }
  [[nodiscard]] Lanes fluxes(double s, const Lanes& values) const {
    return weighted_ ? values * divisors_ * (1 / grading_->divisor(s)) : values;
  }
  [[nodiscard]] Lanes fluxes(double s) const { return fluxes(s, values(s)); }
  /// Of the values, by s.
  [[nodiscard]] Lanes slopes(double s) const;

 private:
  const Grading* grading_;
  int order_;
  bool weighted_;
  double middle_;
  double stretch_;
  const Lanes* powers_;
  Lanes nodes_;
  Lanes weights_;
  Lanes divisors_;
};

/// A number for each of a panel's nodes, with the second index in lanes.
using Nodal = std::array<Lanes, max_order>;

/// The potential and the flux are polynomials on it, which need not join those of its neighbours.
/// Its nodes are numbered with the second axis running faster.
class Panel {
 public:
  /// The tile must outlive it.
  Panel(const Tile& tile, const Plot& plot);

  [[nodiscard]] const Tile& tile() const { return *tile_; }
  [[nodiscard]] const Plot& plot() const { return plot_; }
  [[nodiscard]] const Window& window() const { return plot_.window; }
  [[nodiscard]] const Axis& axis(int which) const { return axes_[which]; }
  [[nodiscard]] int size() const { return plot_.orders[0] * plot_.orders[1]; }
  [[nodiscard]] const Box3& box() const { return box_; }

  [[nodiscard]] std::array<int, 2> indices(int node) const {
    return {node / plot_.orders[1], node % plot_.orders[1]};
  }
  [[nodiscard]] Vec2 place(int node) const {
    return {axes_[0].node(indices(node)[0]), axes_[1].node(indices(node)[1])};
  }
  /// With the tangents by s and t.
  [[nodiscard]] Spot at(Vec2 st) const;
  /// Whether it reaches an end of its tile.
  [[nodiscard]] bool reaches(int axis, int end) const {
    return coordinate(end == 0 ? window().low : window().high, axis) == end;
  }

  /// The weights of the nodes in a product of functions along the axes.
  [[nodiscard]] Vector product(const Lanes& first, const Lanes& second) const;
  [[nodiscard]] Vector values(Vec2 st) const;
  [[nodiscard]] Vector fluxes(Vec2 st) const;
  /// Those in the potential's gradient along the surface.
  [[nodiscard]] std::vector<Vec3> gradients(Vec2 st) const;

  [[nodiscard]] Nodal spread(std::span<const double> at_nodes) const;

 private:
  const Tile* tile_;
  Plot plot_;
  std::array<Axis, 2> axes_;
  Box3 box_;
};

}  // namespace denkai::bem3d
