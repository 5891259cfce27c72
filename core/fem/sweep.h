#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/parallel.h"

namespace denkai::fem {

class Space;

/// An order of the triangles in which threads can add to their unknowns without meeting. It does
/// not depend on the threads, and so neither do the sums.
class Sweep {
 public:
  Sweep() = default;
  explicit Sweep(const Space& space);

  /// Calls `visit` on lists that together have each triangle once. Throws Cancelled.
  void operator()(const Crew& crew, const std::function<void(std::span<const int>)>& visit) const;

 private:
  /// Patches that have no unknown in common, and last the seams between them.
  std::vector<std::vector<int>> lists_;
};

}  // namespace denkai::fem
