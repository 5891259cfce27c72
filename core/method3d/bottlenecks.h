#pragma once

#include <algorithm>
#include <vector>

#include "core/model/bottlenecks.h"

namespace denkai::method3d {

/// The floating electrodes that are polarised all over.
[[nodiscard]] inline std::vector<model::Bottleneck> bottlenecks_of(
    const model::Conditions& conditions) {
  std::vector<model::Bottleneck> found;
  for (const model::Condition& own : conditions.list) {
    const auto coated = [&](int face) { return conditions.curve_on(face) != nullptr; };
    if (own.kind == model::Condition::Kind::floating && !own.faces.empty() &&
        std::ranges::all_of(own.faces, coated)) {
      found.push_back(own.faces);
    }
  }
  return found;
}

}  // namespace denkai::method3d
