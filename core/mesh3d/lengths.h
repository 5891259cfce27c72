#pragma once

#include <vector>

#include "core/mesh3d/mesher.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {

using Spot = Sizing::Spot;

/// The length that edges should have at each point.
class Lengths {
 public:
  /// How much a length grows with each unit of distance from a spot.
  static constexpr double growth = 0.7;

  Lengths(std::vector<Spot> spots, double longest);

  [[nodiscard]] double at(Vec3 p) const;
  [[nodiscard]] const std::vector<Spot>& spots() const { return spots_; }
  [[nodiscard]] double longest() const { return longest_; }

 private:
  std::vector<Spot> spots_;
  double longest_;
  Box3Tree tree_;
};

}  // namespace denkai::mesh3d
