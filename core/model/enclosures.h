#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "core/geometry/plots.h"
#include "core/model/device.h"
#include "core/model/shapes.h"

namespace denkai::model {

/// The areas that a problem's `lines` enclose, for its `region` shapes.
class Enclosures {
 public:
  /// Needs only the extent of the device, which must outlive it. Throws InputError and Cancelled.
  Enclosures(const v1::Problem& problem, const std::vector<Drawing>& drawings, const Device& device,
             const std::stop_token& stop);

  /// Throws InputError for a point that is on a line, or outside them all.
  [[nodiscard]] geometry::Figure around(Vec2 point, const Path& path) const;

 private:
  const Device* device_;
  /// Only where there is a region.
  std::optional<geometry::Plots> plots_;
};

}  // namespace denkai::model
