#pragma once

#include "core/bem3d/functional.h"

namespace denkai::bem3d {

/// For each shell, whether all of it is a body's surface, or all of it the body's lining.
[[nodiscard]] std::vector<bool> free_shells(const Boundary& boundary, const model::Force& force);

/// Throws Cancelled.
[[nodiscard]] std::vector<Functional> force_of(const Space& space, const Vector& state,
                                               const model::Force& force, double accuracy,
                                               const Crew& crew);

}  // namespace denkai::bem3d
