#pragma once

#include <vector>

#include "core/geometry/curve.h"
#include "core/geometry/space.h"

namespace denkai::v1 {
class Problem;
class Shape;
}  // namespace denkai::v1

namespace denkai::model {

/// The relative errors that come of arcs standing for smooth outlines. They follow from Hadamard's
/// formula for a boundary that moves a little, with a field that goes as 1 / clearance.
class Misfit {
 public:
  /// Throws InputError and GeometryError.
  explicit Misfit(const v1::Problem& problem);

  /// Of the fitted ones. With none, there is no error.
  [[nodiscard]] int arcs() const { return static_cast<int>(arcs_.size()); }
  /// The straight ones beside them.
  [[nodiscard]] int lines() const { return lines_; }

  [[nodiscard]] double of_totals() const { return of_totals_; }
  [[nodiscard]] double of_forces() const;
  /// Points are in the user's coordinates. In 3D, each counts as lying on the arcs.
  [[nodiscard]] double of_potential(geometry::Vec3 at) const;
  [[nodiscard]] double of_field(geometry::Vec3 at) const;
  [[nodiscard]] double of_field_anywhere() const;

  /// The most that it may be of any output, before the solution shows their sizes.
  [[nodiscard]] double foresee(const v1::Problem& problem) const;

 private:
  struct Arc {
    geometry::Curve curve;
    double distance = 0;
    double angle = 0;
    double bias = 0;
    /// To the nearest outline that it faces.
    double clearance = 0;

    /// What is left of its distance to a field that varies over this length.
    [[nodiscard]] double shift(double length) const;
    [[nodiscard]] double of_field(double away) const;
  };

  /// Adds the shape's fitted arcs, and to `outlines` all its curves.
  void add_shape(const v1::Shape& shape, int index, std::vector<geometry::Curve>& outlines);
  void find_clearances(std::size_t first_arc, std::vector<geometry::Curve> outlines, bool axis);
  [[nodiscard]] double distance(const Arc& arc, geometry::Vec3 point) const;

  bool in_3d_;
  std::vector<Arc> arcs_;
  int lines_ = 0;
  double of_totals_ = 0;
};

}  // namespace denkai::model
