#include "core/bem3d/adaptation.h"

#include <algorithm>
#include <utility>

#include "core/method/marking.h"

namespace denkai::bem3d {
namespace {

/// What one more node is taken to divide an error by.
constexpr double gain_per_node = 3;
/// Of the device's size. Nodes nearer to an edge would be lost in rounding.
constexpr double least_spacing = 1e-11;

/// From a panel's sides to the nodes next to them, at the most nodes.
double least_gap(const Tile& tile, const Window& window, int axis) {
  const Grading& grading = tile.gradings[axis];
  const double low = coordinate(window.low, axis);
  const double high = coordinate(window.high, axis);
  const double step = 0.02 * (high - low);
  Vec2 middle = window.at({0.5, 0.5});
  coordinate(middle, 1 - axis) = tile.gradings[1 - axis].at(coordinate(middle, 1 - axis));
  coordinate(middle, axis) = grading.at(coordinate(middle, axis));
  return norm(tile.at(middle).tangents[axis]) *
         std::min(grading.at(low + step) - grading.at(low),
                  grading.at(high) - grading.at(high - step));
}

/// Adds what becomes of the last panel.
bool refine(const Boundary& boundary, int axis, double excess, bool rough,
            std::vector<Plot>& plots) {
  const Plot plot = plots.back();
  const int more = static_cast<int>(std::ceil(std::log(excess) / std::log(gain_per_node)));
  const int order = plot.orders[axis];
  const bool raises = order + std::min(more, 2) <= max_order && (!rough || more <= 2 || order <= 4);
  if (!boundary.model().settings.order && raises) {
    plots.back().orders[axis] = std::min(order + more, max_order);
    return true;
  }
  const Tile& tile = boundary.tiles()[plot.tile];
  for (const int which : {0, 1}) {
    if (least_gap(tile, plot.window.half(axis, which), axis) <
        least_spacing * boundary.assembly().size) {
      return false;
    }
  }
  plots.pop_back();
  for (const int which : {0, 1}) {
    Plot& half = plots.emplace_back(Plot{plot.tile, plot.window.half(axis, which), plot.orders});
    if (!boundary.model().settings.order) half.orders[axis] = std::min(order, more > 2 ? 7 : 6);
  }
  return true;
}

}  // namespace

void Excess::add(const std::vector<float>& shares, double fraction) {
  const double level = method::cut_level(shares, fraction);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    factors_[k] = std::max(factors_[k], shares[k] / level);
  }
}

std::optional<std::vector<Plot>> adapt(const Boundary& boundary, std::span<const Plot> plots,
                                       const Excess& excess) {
  std::vector<Plot> finer;
  bool changed = false;
  for (std::size_t p = 0; p < plots.size(); ++p) {
    std::vector<Plot> pieces{plots[p]};
    for (int axis = 0; axis < 2; ++axis) {
      if (excess.at(p, axis) <= 1) continue;
      for (const Plot& piece : std::exchange(pieces, {})) {
        pieces.push_back(piece);
        changed =
            refine(boundary, axis, excess.at(p, axis), excess.is_rough(p, axis), pieces) || changed;
      }
    }
    std::ranges::copy(pieces, std::back_inserter(finer));
  }
  if (!changed) return std::nullopt;
  return finer;
}

std::vector<Plot> quartered(std::span<const Plot> plots) {
  std::vector<Plot> finer;
  for (const Plot& plot : plots) {
    for (int k = 0; k < 4; ++k) {
      finer.push_back({plot.tile, plot.window.half(0, k / 2).half(1, k % 2), plot.orders});
    }
  }
  return finer;
}

}  // namespace denkai::bem3d
