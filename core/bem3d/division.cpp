#include "core/bem3d/division.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/hmatrix/clusters.h"

namespace denkai::bem3d {
namespace {

/// The nodes next to a thing may be this many times farther apart than it is wide, or far away.
constexpr double widest_spacing = 2.5;
/// Of the device's size.
constexpr double tiny_tile = 0.02;
constexpr double least_window = 1e-5;
/// In radians. Things that are more nearly parallel count as such.
constexpr double least_slant = 0.03;

/// Where a panel and another tile come nearest.
struct Approach {
  Vec2 own;
  Vec2 other;
  double gap = 0;
};

/// By projecting to and fro. That creeps where the surfaces are nearly tangent, so each round goes
/// on in its direction for as long as it gains.
Approach approach_of(const Tile& tile, const Window& bounds, const Tile& other) {
  const auto from = [&](Vec2 own) {
    own = {std::clamp(own.x, bounds.low.x, bounds.high.x),
           std::clamp(own.y, bounds.low.y, bounds.high.y)};
    const Vec3 here = tile.at(own).point;
    const Vec2 foot = other.foot_of(here);
    return Approach{own, foot, distance(here, other.at(foot).point)};
  };
  Approach found = from(bounds.at({0.5, 0.5}));
  for (int round = 0; round < 10 && found.gap > 1e-7 * tile.box.diagonal(); ++round) {
    const Approach before = found;
    const Vec2 step =
        tile.foot_of(other.at(found.other).point, bounds.low, bounds.high) - found.own;
    for (int stretch = 1; stretch < 5000; stretch *= 3) {
      const Approach next = from(before.own + stretch * step);
      if (next.gap >= (1 - 1e-6) * found.gap) break;
      found = next;
    }
    if (found.gap >= 0.95 * before.gap) break;
  }
  return found;
}

class Divider {
 public:
  Divider(const Boundary& boundary, int tile)
      : boundary_(boundary), tile_(boundary.tiles()[tile]), settings_(boundary.model().settings) {}

  /// False if there would be more nodes than there is room for.
  bool divide(const Plot& plot, std::vector<Plot>& plots, std::atomic<double>& room) const {
    const Panel panel(tile_, plot);
    const std::array<double, 2> excess = excess_of(panel);
    const int axis = excess[0] > excess[1] ? 0 : 1;
    if (excess[axis] <= 1 || plot.window.length(axis) < least_window) {
      plots.push_back(plot);
      return (room -= panel.size()) >= 0;
    }
    return divide({plot.tile, plot.window.half(axis, 0), plot.orders}, plots, room) &&
           divide({plot.tile, plot.window.half(axis, 1), plot.orders}, plots, room);
  }

 private:
  [[nodiscard]] bool sees(const Tile& other) const {
    for (int k = 0; k < 4; ++k) {
      const int part = boundary_.part_of(tile_, k / 2);
      if (part >= 0 && part == boundary_.part_of(other, k % 2)) return other.face != tile_.face;
    }
    return false;
  }

  /// Along each axis, how many times too long a panel is.
  [[nodiscard]] std::array<double, 2> excess_of(const Panel& panel) const {
    const Window bounds{tile_.graded(panel.window().low), tile_.graded(panel.window().high)};
    std::array<double, 2> excess{};
    double widest = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const double length = tile_.lengths[axis] * bounds.length(axis);
      if (settings_.size) excess[axis] = length / *settings_.size / (1 + 1e-9);
      widest = std::max(widest, 2 * length / panel.axis(axis).order());
    }
    boundary_.tree().find(panel.box().grown(widest / widest_spacing), [&](int index) {
      const Tile& other = boundary_.tiles()[index];
      if (!sees(other) ||
          (other.flat() && tile_.flat() && widest_spacing * other.breadth > widest)) {
        return false;
      }
      const Approach approach = approach_of(tile_, bounds, other);
      for (int axis = 0; axis < 2; ++axis) {
        const double length = spacing_at(panel, approach.own, axis);
        excess[axis] = std::max(
            excess[axis], length / (widest_spacing * scale_of(other, approach, axis, length)));
      }
      return std::max(excess[0], excess[1]) > 4;
    });
    return excess;
  }

  /// Between the nodes on either side of a place, or twice that from the outermost to the edge.
  [[nodiscard]] double spacing_at(const Panel& panel, Vec2 uv, int axis) const {
    const Grading& grading = tile_.gradings[axis];
    const Axis& own = panel.axis(axis);
    int next = 0;
    while (next < own.order() && grading.at(own.node(next)) < coordinate(uv, axis)) ++next;
    const double below = next > 0 ? own.node(next - 1) : coordinate(panel.window().low, axis);
    const double above =
        next < own.order() ? own.node(next) : coordinate(panel.window().high, axis);
    return (next == 0 || next == own.order() ? 4 : 1) * (grading.at(above) - grading.at(below)) *
           norm(tile_.at(uv).tangents[axis]);
  }

  /// The length along an axis over which another tile's field changes.
  [[nodiscard]] double scale_of(const Tile& other, const Approach& approach, int axis,
                                double spacing) const {
    if (spacing == 0) return 1;
    const Vec3 along = unit(tile_.at(approach.own).tangents[axis]);
    const int longer = other.lengths[0] > other.lengths[1] ? 0 : 1;
    const Vec3 grain = other.at(lerp(approach.other, {0.5, 0.5}, 1e-4)).tangents[longer];
    const double slant = std::max(norm(cross(along, unit(grain))) - least_slant, 1e-12);
    const double scale =
        std::max(approach.gap, std::min(other.lengths[longer], other.breadth / slant));
    const bool planar = surface_of(other).planar() && surface_of(tile_).planar();
    if (planar || approach.gap < 1e-6 * boundary_.assembly().size) return scale;
    return neck_of(other, approach.own, axis, std::min(scale, spacing)).value_or(scale);
  }

  /// In a narrow gap between curved faces, the length over which the gap grows severalfold; if that
  /// is less than `longest`.
  [[nodiscard]] std::optional<double> neck_of(const Tile& other, Vec2 uv, int axis,
                                              double longest) const {
    const double gap = gap_at(other, uv);
    const double speed = norm(tile_.at(uv).tangents[axis]);
    const auto opens = [&](double step) {
      Vec2 there = uv;
      coordinate(there, axis) += step / speed;
      return std::abs(coordinate(there, axis) - 0.5) > 0.5 || gap_at(other, there) > 3 * gap;
    };
    if (gap < 1e-6 * boundary_.assembly().size) return std::nullopt;
    longest = std::min(longest, speed / 2);
    double step = longest;
    while (step > gap && opens(step) && opens(-step)) step /= 2;
    return step < longest ? std::optional(step / 2) : std::nullopt;
  }

  [[nodiscard]] geometry::Surface surface_of(const Tile& tile) const {
    return boundary_.assembly().surface(boundary_.assembly().panes[tile.pane].sources.front());
  }
  [[nodiscard]] double gap_at(const Tile& other, Vec2 uv) const {
    const geometry::Surface surface = surface_of(other);
    return surface.solid->distance_to(surface.patch, tile_.at(uv).point);
  }

  const Boundary& boundary_;
  const Tile& tile_;
  const model::Settings& settings_;
};

/// Whether a tile is tiny along an axis; or is on one of many facets, and no longer along an axis
/// than a few of those are wide.
bool is_short(const Boundary& boundary, const Tile& tile, int axis) {
  const model3d::Source& source = boundary.assembly().panes[tile.pane].sources.front();
  if (tile.lengths[axis] < tiny_tile * boundary.assembly().size) return true;
  return boundary.assembly().solids[source.solid].patch(source.patch).is_facet &&
         tile.lengths[axis] < 4 * tile.lengths[1 - axis];
}

}  // namespace

std::vector<Plot> divide(const Boundary& boundary, int order, double most, const Crew& crew) {
  std::vector<std::vector<Plot>> by_tile(boundary.tiles().size());
  std::atomic<double> room = most;
  const auto work = [&](int t, int /*last*/) {
    Plot whole{t};
    for (int axis = 0; axis < 2; ++axis) {
      const Grading& grading = boundary.tiles()[t].gradings[axis];
      const int ends = (grading.end(0).singular() ? 1 : 0) + (grading.end(1).singular() ? 1 : 0);
      const bool is_slight =
          order < least_first_order && is_short(boundary, boundary.tiles()[t], axis);
      const int own = is_slight ? order : std::max(order, least_first_order) + ends;
      whole.orders[axis] =
          boundary.model().settings.order ? std::min(order, max_order) : std::min(own, max_order);
    }
    if (room >= 0) Divider(boundary, t).divide(whole, by_tile[t], room);
  };
  crew.share(static_cast<int>(by_tile.size()), work, 1);
  std::vector<Plot> plots;
  for (std::size_t t = 0; t < by_tile.size() && room >= 0; ++t) {
    std::ranges::copy(by_tile[t], std::back_inserter(plots));
  }
  return plots;
}

std::vector<Plot> coarsened(std::vector<Plot> plots) {
  for (Plot& plot : plots) {
    for (int& order : plot.orders) order = std::max(order - 2, 1);
  }
  return plots;
}

}  // namespace denkai::bem3d
