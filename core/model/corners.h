#pragma once

#include <array>
#include <vector>

#include "core/mesh/mesh.h"
#include "core/model/conditions.h"

namespace denkai::model {

/// A point where edges meet or end, as seen from one connected side of it. On a tie, each of its
/// copies is a corner, and has the whole neighbourhood. In 3D, a point of a line where faces meet.
struct Corner {
  /// Of the mesh.
  int vertex = 0;
  Vec2 point;
  /// Every face and region that meets here.
  std::vector<int> faces;
  std::vector<int> regions;
  /// It lies between two walls, and not inside the domain.
  bool walled = false;
  /// The conductors on its two walls, or -1.
  std::array<int, 2> conductors{-1, -1};
  /// An antiperiodic tie lies between those, so that each sees the other's negative.
  bool opposed = false;

  /// The potential varies as r^exponent.
  double exponent = 1;
  /// The same farther out, where polarised walls act as if their potentials were fixed.
  double outer_exponent = 1;
  /// How far `exponent` is from a polynomial's: from 0, for a regular corner, to 1.
  double strength = 0;
  /// One of its walls is, or both.
  bool polarised = false;
  /// The walls' potentials differ.
  bool jump = false;
  /// It lies on the axis, and is no cusp. Conductors may touch there with a finite energy.
  bool apex = false;
  /// Curves part here at no angle.
  bool cusp = false;
  /// At a cusp, the ratio of the coefficients.
  double cusp_contrast = 1;
  /// Of `point`, in 3D.
  double z = 0;

  [[nodiscard]] Vec3 position() const { return lifted(point, z); }
  [[nodiscard]] bool field_unbounded() const { return jump || (strength > 0 && exponent <= 1); }
  [[nodiscard]] bool joins_conductors() const {
    return conductors[0] >= 0 && conductors[1] >= 0 && (conductors[0] != conductors[1] || opposed);
  }
};

/// The corners of an unrefined mesh.
[[nodiscard]] std::vector<Corner> find_corners(const Device& device, const Conditions& conditions,
                                               const Coefficients& coefficients,
                                               const mesh::Mesh& mesh);

}  // namespace denkai::model
