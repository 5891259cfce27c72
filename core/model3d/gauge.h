#pragma once

#include <array>
#include <vector>

#include "core/model3d/model.h"

namespace denkai::model3d {

/// The connected parts of a mesh, which is cut along its slits.
struct Parts {
  struct Part {
    int region = 0;
    Vec3 point;
    /// The sum of the sources in it and on its walls, and of their magnitudes. Conductors' own do
    /// not count.
    double net = 0;
    double gross = 0;
  };

  std::vector<Part> list;
  /// For each facet of the skin, those in front and behind, or -1.
  std::vector<std::array<int, 2>> beside;
};

/// What sets the level of the potential.
struct Gauge {
  /// For each condition, whether its potential is imposed. A floating one's is then 0.
  std::vector<bool> held;
  /// The parts of each island that has no conductor, and so a mean potential of 0.
  std::vector<std::vector<int>> unanchored;
};

/// With the fixed conductors and those in `also_held` at given potentials.
[[nodiscard]] Gauge make_gauge(const Model& model, const Parts& parts,
                               const std::vector<int>& also_held = {});

/// Throws InputError where the net source of an island that no given potential reaches exceeds this
/// fraction of its gross source. Warns of each level that had to be chosen.
void check_islands(const Model& model, const Parts& parts, double tolerance,
                   model::Warnings& warnings);

}  // namespace denkai::model3d
