#pragma once

#include <memory>

#include "core/bem3d/tile.h"
#include "core/mesh3d/cover.h"
#include "core/model3d/model.h"
#include "core/parallel.h"

namespace denkai::bem3d {

/// The surfaces that carry unknowns, in tiles.
struct Tiling {
  mesh3d::Cover cover;
  /// That of the cover's skin.
  std::shared_ptr<model3d::Model> model;
  /// For each pane: whether it is anything to the field, or to an output.
  std::vector<bool> kept;
  std::vector<Tile> tiles;
};

/// Throws InputError, SolveError and Cancelled.
[[nodiscard]] Tiling make_tiling(const model3d::Draft& draft, const Crew& crew);

}  // namespace denkai::bem3d
