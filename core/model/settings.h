#pragma once

#include <cstdint>
#include <optional>

#include "core/model/checks.h"

namespace denkai::model {

inline constexpr int max_order = 12;

struct Settings {
  double tolerance = 1e-4;
  bool uniform = false;
  std::optional<int> order;
  std::optional<double> size;
  std::optional<int> steps;
  /// The problem's own limits.
  std::optional<std::uint64_t> max_unknowns;
  std::optional<double> time_limit;
};

/// Throws InputError.
[[nodiscard]] Settings make_settings(const v1::Problem& problem);

}  // namespace denkai::model
