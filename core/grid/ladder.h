#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/method/estimate.h"
#include "core/model/settings.h"

// Errors from a ladder of coarser grids, in 2D and in 3D.
namespace denkai::grid {

/// The coarser grids' steps, in the fine one's. No two have their lines in common, so their cuts
/// differ.
inline constexpr std::array<double, 3> coarsenings{1.45, 2.1, 3.1};
/// Calibrated by the coverage tests.
inline constexpr double safety = 4;

/// What spoils the field near a point, or along some faces.
struct Trouble {
  /// The field is not smooth there on the scale of a cell.
  bool rough = false;
  /// The given potential jumps there.
  bool jump = false;
  /// The least length over which the field may change wholly, where that is within the reach.
  std::optional<double> length;
};

/// Integrals of k grad u . grad u.
struct Roughness {
  double action = 0;
  /// That of the gradient's departure from its mean round each node, within each material. It falls
  /// as the error's does (Zienkiewicz and Zhu), but with no terms that could cancel.
  double scatter = 0;
  /// The action in and beside bodies that are too small for the grid.
  double unresolved = 0;

  void add(const Roughness& other) {
    action += other.action;
    scatter += other.scatter;
    unresolved += other.unresolved;
  }
};

/// An output on one grid. It has no error yet, unless it is exact.
struct Sounding {
  Estimate estimate;
  /// Of the solutions that it comes from, added up.
  Roughness roughness;
  /// It depends on the field at a boundary: a peak, or a flux through part of a conductor.
  bool is_one_sided = false;
  /// At a point, the difference to a fit over fewer nodes.
  double doubt = 0;
};

/// The same on a grid whose step is `ratio` times as long.
struct Rung {
  const Sounding* sounding = nullptr;
  double ratio = 1;
};

/// What the geometry says of an output.
struct Prospect {
  /// The power of the step that errors in integrals go with; 0 where only as its logarithm.
  double order = 2;
  /// The least exponent of a corner.
  double exponent = 1;
  Trouble trouble;
  /// The fine grid's longest, and the device's size.
  double step = 0;
  double size = 0;
  /// What the iterations and rounding leave, as a fraction of an output or its scale.
  double noise = 0;
};

/// Gives an output its error, from rungs with the coarsest last. Returns the order that it assumed.
double set_error(Sounding& fine, std::span<const Rung> rungs, const Prospect& prospect);

/// By how much the cells across should grow for errors to fall to these fractions, where the limit
/// leaves room for so much; or 0 if it leaves too little.
[[nodiscard]] double growth_for(const std::vector<double>& fractions,
                                const model::Settings& settings, double most, double room);

inline constexpr const char* no_estimate =
    "there is no error estimate, since coarser grids cannot show this device. Use more cells";

/// A cell's longest side over its shortest, past which every grid of the ladder may miss alike what
/// happens round a sharp corner.
inline constexpr double most_elongation = 10;
inline constexpr const char* long_cells =
    R"(the cells are too long to show the field at a sharp corner, so the errors may be too small. )"
    R"(Leave "cells" out)";

}  // namespace denkai::grid
