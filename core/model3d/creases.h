#pragma once

#include <vector>

#include "core/model/corners.h"
#include "core/model3d/assembly.h"

namespace denkai::model3d {

/// An edge of the skin along which panes meet or end; or with equal ends, a tip or a contact.
struct Crease {
  /// -1 at a tip.
  std::array<int, 2> nodes{};
  std::array<Vec3, 2> ends;
  /// What it is like, seen from one connected side. Like creases share one.
  int corner = 0;

  [[nodiscard]] double distance_to(Vec3 p) const;
};

struct Creases {
  std::vector<model::Corner> corners;
  std::vector<Crease> list;
};

[[nodiscard]] Creases find_creases(const Assembly& assembly, const model::Conditions& conditions,
                                   const Skin& skin);

}  // namespace denkai::model3d
