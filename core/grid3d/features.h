#pragma once

#include "core/grid/ladder.h"
#include "core/grid3d/cut_grid.h"

namespace denkai::grid3d {

/// The edges and the small things of a model, as one grid sees them.
class Features {
 public:
  /// The grid must outlive it.
  explicit Features(const CutGrid& grid);

  [[nodiscard]] grid::Prospect prospect(const model::Quantity& quantity) const;
  /// Of what is too fine for the grid.
  [[nodiscard]] model::Warnings warnings() const;

 private:
  void find_pinch();
  /// `gap` gives a point's distance from the place in question.
  [[nodiscard]] grid::Trouble near(
      const std::function<double(Vec3)>& gap,
      const std::function<bool(const model3d::Source&)>& is_near) const;
  [[nodiscard]] grid::Trouble near(Vec3 point) const;
  [[nodiscard]] grid::Trouble along(const std::vector<bool>& faces) const;

  const CutGrid& grid_;
  const model3d::Model& model_;
  double step_;
  double exponent_ = 1;
  bool has_jump_ = false;
  /// The patches that bend within a cell or two.
  std::vector<model3d::Source> tight_;
  /// A solid that is under three cells across, or -1.
  int small_ = -1;
  /// Where a gap beside a curved surface is narrower than the grid makes it.
  std::optional<Vec3> pinch_;
};

}  // namespace denkai::grid3d
