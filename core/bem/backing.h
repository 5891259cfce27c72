#pragma once

#include <vector>

#include "core/bem/space.h"
#include "core/hmatrix/clusters.h"

namespace denkai::bem {

/// Finds the faces of a part that stand back to back, as a thin plate's do.
class Backing {
 public:
  /// The space must outlive it.
  Backing(const Space& space, int part);

  /// Whether another face lies behind a panel, nearer than this.
  [[nodiscard]] bool lies_behind(int panel, double depth) const;

 private:
  [[nodiscard]] bool lies_behind(int panel, double depth, const Member& other) const;

  const Space* space_;
  int part_;
  /// Of the part's members.
  hmatrix::Clusters tree_;
};

}  // namespace denkai::bem
