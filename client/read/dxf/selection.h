#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "client/read/dxf/arc_fit.h"
#include "client/read/dxf/drawing.h"

namespace denkai::client::dxf {

inline constexpr std::size_t max_block_depth = 32;
/// These count what blocks expand to: the curves on the chosen layers, and all that is passed.
inline constexpr std::size_t max_selected_curves = 50'000;
inline constexpr std::size_t max_expanded_items = 5'000'000;

struct Stroke {
  Curve curve;
  /// How far it may be from the spline that it stands for.
  double slack = 0;
};

/// The curves on these layers, or with none named on all that are shown, with blocks expanded.
/// Splines become arcs, as `fit_arcs` makes them for `accuracy`, and widen `misfit`. Throws
/// Mistake.
[[nodiscard]] std::vector<Stroke> select(const Drawing& drawing, const std::vector<int>& layers,
                                         double accuracy, Misfit& misfit,
                                         std::vector<std::string>& notes);

}  // namespace denkai::client::dxf
