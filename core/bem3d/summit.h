#pragma once

#include "core/bem3d/functional.h"

namespace denkai::bem3d {

/// The greatest or least of something on some faces.
struct Summit {
  Functional functional;
  Vec3 where;
  /// For each panel, by how much its own best might pass that, going by the coarser state.
  Vector rivalry;
};

/// `coarser` is a less accurate state on the same space.
[[nodiscard]] Summit peak_of(const Space& space, const Vector& state, const Vector& coarser,
                             const model::Peak& peak);
[[nodiscard]] Summit extreme_of(const Space& space, const Vector& state, const Vector& coarser,
                                const model::Extreme& extreme);

/// What a side feeds into the domain at a place: from its curve, if it has one.
[[nodiscard]] double density_at(const Space& space, const Vector& state, const Side& side, Vec2 st);

}  // namespace denkai::bem3d
