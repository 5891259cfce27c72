#pragma once

#include "core/bem3d/functional.h"
#include "core/method3d/solver.h"

namespace denkai::bem3d {

/// A place on one side of a panel.
struct Footing {
  const Side* side = nullptr;
  Vec2 st;
};

/// The potential and the field from that side's polynomials.
[[nodiscard]] method3d::Reading read_surface(const Space& space, const Vector& state,
                                             const Footing& footing);
/// Adds `potential` times the potential there, and `field` dot the field.
void add_surface_reading(const Space& space, const Vector& state, const Footing& footing,
                         double potential, Vec3 field, Functional& sum);

/// How to read the solution at a point: from the layers at some places, and from the polynomials.
struct Stencil {
  int part = 0;
  std::vector<std::pair<Vec3, double>> places;
  Footing footing;
  double surface_weight = 0;
};

/// For a point in or on this region, and one close by that is off the surfaces.
[[nodiscard]] Stencil stencil_at(const Space& space, Vec3 p, int region, Vec3 inside);
/// The same in a known part. Where the point is on a surface, `inside` tells the face.
[[nodiscard]] Stencil stencil_in(const Space& space, Vec3 p, int part, Vec3 inside);

/// The potential, and the three components of the field.
[[nodiscard]] std::vector<Functional> probe(const Space& space, const Vector& state,
                                            const Stencil& stencil, double accuracy);

/// Throws Cancelled.
[[nodiscard]] std::vector<method3d::Reading> read_all(const Space& space, const Vector& state,
                                                      std::span<const Stencil> stencils,
                                                      double accuracy, const Crew& crew);

}  // namespace denkai::bem3d
