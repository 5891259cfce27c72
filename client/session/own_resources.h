#pragma once

#include <algorithm>

#include "core/solve.h"

namespace denkai::client {

/// What an embedded run may use. The machine is the user's, so a job may raise the limit on
/// unknowns.
[[nodiscard]] inline Resources own_resources(const v1::Problem& problem, int threads = 0) {
  // Nodes are numbered by ints.
  constexpr std::uint64_t most_unknowns = 1'000'000'000;
  Resources resources{.threads = threads};
  resources.max_unknowns =
      std::clamp(problem.solve().max_unknowns(), resources.max_unknowns, most_unknowns);
  return resources;
}

}  // namespace denkai::client
