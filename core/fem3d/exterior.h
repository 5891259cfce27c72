#pragma once

#include "core/fem3d/space.h"
#include "core/fem3d/system.h"

namespace denkai::fem3d {

/// Infinite elements for all the space beyond the open boundary. Each is the cone from the centre
/// through a facet. Along a ray, every multipole is a power of the inverse distance, so the
/// polynomials in that converge geometrically, and nothing is truncated.
class Exterior {
 public:
  /// The space must outlive it.
  explicit Exterior(const Space& space);

  /// Of an infinite element, by the corner that its facet is opposite to.
  [[nodiscard]] const Pattern& pattern(int opposite) const { return patterns_[opposite]; }
  [[nodiscard]] std::vector<int> dofs(int element, int opposite) const;
  void stiffness(int element, int opposite, linalg::MatrixRef matrix) const;

  /// Its unknowns' values for the applied field's potential on the facet. The disturbance is the
  /// potential less these.
  [[nodiscard]] Vector applied(int element, int opposite) const;

 private:
  struct Mode {
    int surface = 0;
    int radial = 0;
  };

  const Space& space_;
  std::array<std::vector<Mode>, 4> modes_;
  std::array<Pattern, 4> patterns_;
  /// With f = s g(s) for each radial function, and s the inverse distance over the boundary's: the
  /// integrals of g g, of g f' and of f' f'.
  std::array<linalg::Matrix, 3> radial_;
};

}  // namespace denkai::fem3d
