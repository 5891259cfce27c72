#pragma once

#include "core/grid3d/cut_grid.h"

// What lies closer together than a grid's cells can show.
namespace denkai::grid3d {

/// The surfaces that matter to the field, each once and never reversed.
[[nodiscard]] std::vector<model3d::Source> visible_surfaces(const model3d::Model& model);

/// What the sharp edges have within a cell of them, from the best to the worst.
enum class Crowding {
  none,
  /// The far face of their own thin plate.
  thin_plate,
  another_surface
};
[[nodiscard]] Crowding find_crowding(const CutGrid& grid);

/// A place beside a curved surface where a gap doubles within a few cells.
struct Throat {
  Vec3 point;
  /// The grid makes it twice as wide, or opens what is closed.
  bool is_widened = false;
};
[[nodiscard]] std::vector<Throat> find_throats(const CutGrid& grid);

}  // namespace denkai::grid3d
