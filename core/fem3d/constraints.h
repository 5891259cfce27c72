#pragma once

#include "core/fem3d/multigrid.h"
#include "core/fem3d/state.h"
#include "core/model3d/gauge.h"

namespace denkai::fem3d {

/// Which unknowns the conductors fix or tie together, and what sets the level where none does.
class Constraints {
 public:
  /// The domain must outlive it. Throws InputError for a wall that a winding cannot have.
  explicit Constraints(const Domain& domain);

  /// Without their sources.
  [[nodiscard]] const model3d::Parts& parts() const { return parts_; }
  /// Of a corner's unknown.
  [[nodiscard]] int part_of(int vertex) const { return part_of_[vertex]; }

  /// With these floating conductors held too.
  [[nodiscard]] Masters masters(const std::vector<int>& also_held = {}) const;

  /// The job's own potentials where they are given, and zero elsewhere.
  [[nodiscard]] Vector given() const;
  /// 1 V on one conductor.
  [[nodiscard]] Vector unit(int conductor) const;

  /// Where no conductor sets the level: takes the mean from a potential; and takes a load's net
  /// from it, evenly over the volume, which is the transpose.
  void remove_means(Vector& u) const;
  void balance(Vector& load) const;

 private:
  struct Island {
    std::vector<int> vertices;
    /// For each unknown, what it adds to the mean.
    Vector weights;
  };

  void find_parts();
  void find_islands();
  void check_windings() const;
  /// For each corner on a wall with normal flux: -1 if the wall is a plane of symmetry, or joined
  /// to one; else one corner of it, for its net flux is zero.
  void tie_magnetic_walls(Masters& masters) const;

  const Domain& domain_;
  const model3d::Model& model_;
  /// For each unknown, the conductor that it lies on, or -1.
  std::vector<int> conductors_;
  std::vector<int> part_of_;
  model3d::Parts parts_;
  std::vector<Island> islands_;
};

}  // namespace denkai::fem3d
