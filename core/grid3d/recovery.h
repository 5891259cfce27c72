#pragma once

#include <optional>

#include "core/grid3d/cut_grid.h"
#include "core/method3d/solver.h"

namespace denkai::grid3d {

/// Reads a solution at points, by fitting a linear field to the gradients of the pieces nearby that
/// hang together on the point's own side of every interface.
class Recovery {
 public:
  /// Of the fit, in cells.
  static constexpr double reach = 2;

  /// The first two must outlive it. `share` of the reach is used.
  Recovery(const CutGrid& grid, const std::vector<double>& u, double share = 1);

  /// Nothing outside the domain, or where the grid has no piece of the point's region nearby.
  [[nodiscard]] std::optional<method3d::Reading> at(Vec3 point) const;
  /// The point may lie a little outside the region.
  [[nodiscard]] std::optional<method3d::Reading> within(int region, Vec3 point) const;

 private:
  struct Sample {
    Piece piece;
    /// Of its centre from the point, in cells.
    Vec3 offset;
    /// Of the point from the piece, roughly, in cells.
    double gap = 0;
  };

  /// The nearest comes first.
  [[nodiscard]] std::vector<Sample> gather(int region, Vec3 at) const;

  const CutGrid& grid_;
  const std::vector<double>& u_;
  Simplices simplices_;
  double radius_;
  /// For each region, one that stands for all those that the field cannot tell from it.
  std::vector<int> zones_;
};

}  // namespace denkai::grid3d
