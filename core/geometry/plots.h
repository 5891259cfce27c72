#pragma once

#include <stop_token>
#include <vector>

#include "core/geometry/arrangement.h"

namespace denkai::geometry {

/// The plots of land into which curves divide the plane. They are numbered from 0, and -1 is the
/// one that reaches to infinity.
class Plots {
 public:
  using Loop = std::vector<Curve>;

  /// Points within `tolerance` are one. Throws as `arrange` does.
  Plots(const std::vector<Curve>& curves, double tolerance, const std::stop_token& stop = {});

  /// Each source's stroke is the number of a curve.
  [[nodiscard]] const Arrangement& arrangement() const { return arrangement_; }
  [[nodiscard]] int count() const { return static_cast<int>(fences_.size()); }
  /// On an edge's left (0) or right (1).
  [[nodiscard]] int beside(int edge, int side) const { return plots_[2 * edge + side]; }
  /// For points off the curves.
  [[nodiscard]] int at(Vec2 p) const;

  /// For each plot, whether it lies within an odd number of the loops that the curves form.
  [[nodiscard]] std::vector<bool> odd() const;

  /// The outline of the chosen plots taken together, with them on its left.
  [[nodiscard]] std::vector<Loop> loops(const std::vector<bool>& chosen) const;
  [[nodiscard]] Figure figure(const std::vector<bool>& chosen) const;

 private:
  /// A closed walk along sides, which are numbered as a layout's faces are.
  struct Fence {
    std::vector<int> sides;
    double area = 0;
    Box box;
    /// The connected part of the curves that it runs along.
    int part = 0;
  };

  /// Running with the side on its left.
  [[nodiscard]] Curve curve(int side) const;
  void link_sides();
  [[nodiscard]] std::vector<Fence> walk() const;
  [[nodiscard]] int around(Vec2 p, int skipped_part) const;

  Arrangement arrangement_;
  /// For each side: the next along its fence, and its plot.
  std::vector<int> next_;
  std::vector<int> plots_;
  /// Each plot's outer one, by ascending area.
  std::vector<Fence> fences_;
};

}  // namespace denkai::geometry
