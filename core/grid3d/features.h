#pragma once

#include "core/grid/ladder.h"
#include "core/grid3d/clearance.h"
#include "core/grid3d/values.h"

namespace denkai::grid3d {

/// The edges and the small things of a model, as one grid sees them.
class Features {
 public:
  /// The grid must outlive it.
  explicit Features(const CutGrid& grid);

  [[nodiscard]] grid::Prospect prospect(const model::Quantity& quantity) const;
  /// Whether a condition's value has a spike between the nodes, which no estimate could allow for.
  [[nodiscard]] bool misses_a_value() const;
  /// Of what is too fine for the grid.
  [[nodiscard]] model::Warnings warnings() const;

 private:
  /// `gap` gives a point's distance from the place in question.
  [[nodiscard]] grid::Trouble near(
      const std::function<double(Vec3)>& gap,
      const std::function<bool(const model3d::Source&)>& is_near) const;
  [[nodiscard]] grid::Trouble near(Vec3 point) const;
  [[nodiscard]] grid::Trouble along(const std::vector<bool>& faces) const;

  const model3d::Model& model_;
  double step_;
  bool has_long_cells_;
  double exponent_ = 1;
  bool has_jump_ = false;
  /// The patches that bend within a cell or two.
  std::vector<model3d::Source> tight_;
  /// A solid that is under three cells across, or -1.
  int small_ = -1;
  Crowding crowding_;
  std::vector<Throat> throats_;
  std::vector<Break> breaks_;
};

}  // namespace denkai::grid3d
