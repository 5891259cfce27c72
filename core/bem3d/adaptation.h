#pragma once

#include <optional>

#include "core/bem3d/boundary.h"
#include "core/bem3d/panel.h"

namespace denkai::bem3d {

/// For each panel along each axis, how many times too large its error is.
class Excess {
 public:
  explicit Excess(std::vector<bool> rough) : rough_(std::move(rough)), factors_(rough_.size()) {}

  /// An output's error, with these shares, is to fall to this fraction.
  void add(const std::vector<float>& shares, double fraction);
  [[nodiscard]] double at(std::size_t panel, int axis) const { return factors_[2 * panel + axis]; }
  /// More nodes would help little there.
  [[nodiscard]] bool is_rough(std::size_t panel, int axis) const {
    return rough_[2 * panel + axis];
  }

 private:
  std::vector<bool> rough_;
  Vector factors_;
};

/// Panels with more nodes along an axis, or halved along it. Nothing where none can change.
[[nodiscard]] std::optional<std::vector<Plot>> adapt(const Boundary& boundary,
                                                     std::span<const Plot> plots,
                                                     const Excess& excess);

[[nodiscard]] std::vector<Plot> quartered(std::span<const Plot> plots);

}  // namespace denkai::bem3d
