#pragma once

#include <vector>

#include "core/fem/element.h"
#include "core/fem/tails.h"
#include "core/mesh/locator.h"

namespace denkai::fem {

/// The strongest field on one side of an element.
struct Crest {
  mesh::Location location;
  Vec2 position;
  Vec2 gradient;
  /// From 0 to 1: how much of the error here could lift it above the peak.
  double threat = 0;
};

/// The peak on the chosen faces, and after it the crests that threaten it. `tails` may be empty.
[[nodiscard]] std::vector<Crest> find_crests(const Space& space, const Vector& u,
                                             const std::vector<Tail>& tails,
                                             const std::vector<bool>& faces);

}  // namespace denkai::fem
