#pragma once

#include <vector>

#include "core/bem/space.h"
#include "core/geometry/box_tree.h"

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
  /// The part's members that have one face.
  std::vector<Member> walls_;
  geometry::BoxTree tree_;
};

}  // namespace denkai::bem
