#include "core/bem3d/moments.h"

#include <algorithm>

#include "core/constants.h"
#include "core/linalg/flat_kernel.h"
#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

/// 4 pi times them, for one target.
struct Sums {
  Nodal single;
  Nodal dipole;
};

/// Close to a panel, the slope that its dipoles make is a small sum of large terms, and the rule's
/// error in it goes with their strength there. For an even strength the slope is that of a vortex
/// round the rim, which tells that error.
struct Vortex {
  /// What the rule made of it.
  Lanes sum;
  /// The square of the distance to the nearest cloud, and the panel's functions there.
  double nearest = geometry::Box::far;
  std::array<Lanes, 2> values;
};

/// Of a panel's size: from farther, a slope has no such trouble.
constexpr double close_by = 0.1;

/// Biot and Savart's integral along a straight line in (u, v). False if the target is too near.
DENKAI_FLAT_KERNEL bool add_filament(const Tile& tile, Vec2 from, Vec2 to, const Target& target,
                                     bool anyway, double& sum) {
  const Rule& rule = rule_of(max_order);
  const Vec2 step = to - from;
  const Frame<Lanes> frame =
      Threads<Lanes>(tile, step.y * rule.nodes + from.y).at(step.x * rule.nodes + from.x);
  const Vectors along = Lanes(step.x) * frame.tangents[0] + Lanes(step.y) * frame.tangents[1];
  const Vectors offset = target.point - frame.point;
  const Lanes square = dot(offset, offset);
  const Lanes room = square - 1.5 * dot(along, along);
  for (int k = 0; k < Lanes::count && !anyway; ++k) {
    if (room[k] < 0) return false;
  }
  sum -= (rule.weights * dot(Vectors::of(target.slope), cross(along, offset)) /
          (square * sqrt(square)))
             .sum();
  return true;
}

double filament(const Tile& tile, Vec2 from, Vec2 to, const Target& target) {
  double sum = 0;
  if (add_filament(tile, from, to, target, distance(from, to) < 1e-13, sum)) return sum;
  const Vec2 middle = lerp(from, to, 0.5);
  return filament(tile, from, middle, target) + filament(tile, middle, to, target);
}

void mend_slope(const Panel& panel, const Target& target, const Vortex& vortex, Nodal& dipole) {
  if (vortex.nearest > std::pow(close_by * panel.box().diagonal(), 2)) return;
  const Vec2 low = panel.tile().graded(panel.window().low);
  const Vec2 high = panel.tile().graded(panel.window().high);
  const std::array corners{low, Vec2{high.x, low.y}, high, Vec2{low.x, high.y}};
  double error = vortex.sum.sum();
  for (int k = 0; k < 4; ++k)
    error -= filament(panel.tile(), corners[k], corners[(k + 1) % 4], target);
  for (int a = 0; a < max_order; ++a) dipole[a] += -error * vortex.values[0][a] * vortex.values[1];
}

Kernels<Lanes> kernels_for(const Target& target, const Vectors& points, const Vectors& moments) {
  const Vectors offset = target.point - points;
  if (target.slope == Vec3{}) return {offset, moments, target.value};
  return {offset, moments, target.value, Vectors::of(target.slope)};
}

DENKAI_FLAT_KERNEL void add_cloud(const Cloud& cloud, const Source& source,
                                  std::span<const Target> targets, std::span<const int> chosen,
                                  std::span<Sums> sums, std::span<Vortex> vortices) {
  const int order = source.panel->axis(0).order();
  thread_local Sums terms;
  for (const int k : chosen) {
    const Target target = targets[k];
    Lanes sloped;
    const auto tabulate = [&](const auto&... slope) {
      for (int i = 0; i < cloud.counts[0]; ++i) {
        const Kernels<Lanes> kernels(target.point - cloud.points[i], cloud.normals[i], target.value,
                                     slope...);
        terms.single[i] = kernels.single * cloud.areas[i];
        terms.dipole[i] = kernels.dipole;
        if (sizeof...(slope) > 0) sloped += kernels.sloped;
      }
    };
    target.slope == Vec3{} ? tabulate() : tabulate(Vectors::of(target.slope));
    if (source.single) gather(terms.single, cloud, cloud.fluxes, order, sums[k].single);
    if (source.dipoles) gather(terms.dipole, cloud, cloud.values, order, sums[k].dipole);
    if (vortices.empty() || target.slope == Vec3{}) continue;
    Vortex& vortex = vortices[k];
    vortex.sum += sloped;
    const auto [i, j] = std::array{cloud.counts[0] / 2, cloud.counts[1] / 2};
    const Vec3 offset = target.point - lane(cloud.points[i], j);
    if (dot(offset, offset) >= vortex.nearest) continue;
    vortex.nearest = dot(offset, offset);
    vortex.values = {cloud.values[0][i], cloud.values[1][j]};
  }
}

/// A window round a node that is square on the surface, and is swept by lines through the node.
/// Along each, r times a kernel is smooth; or for the dipoles' slope, r cubed times it, which
/// leaves Hadamard's finite part.
class Cell {
 public:
  Cell(const Panel& panel, int node)
      : panel_(panel), node_(node), center_(panel.place(node)), spot_(panel.at(center_)) {
    double radius = geometry::Box::far;
    for (int axis = 0; axis < 2; ++axis) {
      const double s = coordinate(center_, axis);
      double room = 0.2 * panel.window().length(axis);
      for (const int end : {0, 1}) {
        const End& side = panel.tile().gradings[axis].end(end);
        room = std::min(
            room,
            std::abs(s - coordinate(end == 0 ? panel.window().low : panel.window().high, axis)));
        if (side.singular() || side.collapsed) {
          room = std::min(room, std::abs(s - end) / std::max(side.power, 2));
        }
      }
      coordinate(half_, axis) = room;
      radius = std::min(radius, room * norm(spot_.tangents[axis]));
    }
    for (int axis = 0; axis < 2; ++axis) {
      // One that nearly reaches the panel's side would leave a sliver.
      const double fair = radius / norm(spot_.tangents[axis]);
      if (fair < coordinate(half_, axis) / 1.3) coordinate(half_, axis) = fair;
    }
  }

  /// The rest of the panel: beside it across the panel's whole length, and before and after it.
  [[nodiscard]] std::vector<Window> surroundings() const {
    const Window own{center_ - half_, center_ + half_};
    Window rest = panel_.window();
    const int first =
        norm(spot_.tangents[0]) * rest.length(0) > norm(spot_.tangents[1]) * rest.length(1) ? 0 : 1;
    std::vector<Window> windows;
    for (const int axis : {first, 1 - first}) {
      Window below = rest;
      Window above = rest;
      coordinate(rest.low, axis) = coordinate(below.high, axis) = coordinate(own.low, axis);
      coordinate(rest.high, axis) = coordinate(above.low, axis) = coordinate(own.high, axis);
      for (const Window& part : {below, above}) {
        if (part.length(axis) > 1e-9 * own.length(axis)) windows.push_back(part);
      }
    }
    return windows;
  }

  /// The substitution by sinh keeps the rule across the lines good where the cell is skew.
  void add(const Source& source, int lines, std::span<const Target> targets,
           std::span<const int> chosen, std::span<Sums> sums) const {
    for (int axis = 0; axis < 2; ++axis) {
      const Vec3 along = coordinate(half_, axis) * spot_.tangents[axis];
      const Vec3 across = coordinate(half_, 1 - axis) * spot_.tangents[1 - axis];
      const double nearest = -dot(along, across) / dot(across, across);
      const double height = norm(cross(along, across)) / dot(across, across);
      const double from = std::asinh((-1 - nearest) / height);
      const double range = std::asinh((1 - nearest) / height) - from;
      const int pieces = 1 + static_cast<int>(range / 2.2);
      for (int piece = 0; piece < pieces; ++piece) {
        for (const auto [t, weight] : linalg::gauss(lines)) {
          const double rise = std::exp(from + range * (piece + t) / pieces);
          Vec2 direction = half_;
          coordinate(direction, 1 - axis) *= nearest + height * (rise - 1 / rise) / 2;
          const double share = weight * range / pieces * height * (rise + 1 / rise) / 2;
          add_line(source, direction, share * half_.x * half_.y, targets, chosen, sums);
        }
      }
    }
  }

 private:
  /// On [-1, 1].
  struct LineRule {
    Lanes nodes;
    /// Times the distance from 0.
    Lanes weights;
    /// What the rule makes of 1 / x^2, less its finite part.
    double excess = 2;

    LineRule() {
      for (int k = 0; const auto [t, weight] : linalg::gauss(Lanes::count)) {
        nodes[k] = 2 * t - 1;
        weights[k] = 2 * weight * std::abs(nodes[k]);
        excess += 2 * weight / (nodes[k] * nodes[k]);
        ++k;
      }
    }
  };

  void add_line(const Source& source, Vec2 direction, double weight,
                std::span<const Target> targets, std::span<const int> chosen,
                std::span<Sums> sums) const {
    static const LineRule rule;
    add_points(source, center_.x + direction.x * rule.nodes, center_.y + direction.y * rule.nodes,
               weight * rule.weights, targets, chosen, sums);
    const double speed = norm(direction.x * spot_.tangents[0] + direction.y * spot_.tangents[1]);
    const auto [a, b] = panel_.indices(node_);
    for (const int k : chosen) {
      sums[k].dipole[a][b] -= weight * rule.excess * dot(targets[k].slope, spot_.vector_area()) /
                              (speed * speed * speed);
    }
  }

  DENKAI_FLAT_KERNEL static void add_points(const Source& source, const Lanes& s, const Lanes& t,
                                            const Lanes& weights, std::span<const Target> targets,
                                            std::span<const int> chosen, std::span<Sums> sums) {
    const Panel& panel = *source.panel;
    const auto& [first, second] = panel.tile().gradings;
    const Frame<Lanes> frame = Threads<Lanes>(panel.tile(), second.at(t)).at(first.at(s));
    const Vectors normals =
        weights * first.slope(s) * second.slope(t) * cross(frame.tangents[0], frame.tangents[1]);
    const Lanes areas = sqrt(dot(normals, normals));
    const auto spread = [&](double amount, const Lanes& along, const Lanes& across, Nodal& sum) {
      const Lanes row = amount * across;
      for (int a = 0; a < panel.axis(0).order(); ++a) sum[a] += along[a] * row;
    };
    for (const int k : chosen) {
      const Kernels<Lanes> kernels = kernels_for(targets[k], frame.point, normals);
      for (int p = 0; p < Lanes::count; ++p) {
        const Lanes along = panel.axis(0).values(s[p]);
        const Lanes across = panel.axis(1).values(t[p]);
        if (source.dipoles) spread(kernels.dipole[p], along, across, sums[k].dipole);
        if (!source.single) continue;
        spread(kernels.single[p] * areas[p], panel.axis(0).fluxes(s[p], along),
               panel.axis(1).fluxes(t[p], across), sums[k].single);
      }
    }
  }

  const Panel& panel_;
  int node_;
  Vec2 center_;
  Spot spot_;
  Vec2 half_;
};

}  // namespace

void add_moments(const Quadrature& quadrature, const Source& source,
                 std::span<const Target> targets, linalg::MatrixRef block) {
  const Panel& panel = *source.panel;
  std::vector<Sums> sums(targets.size());
  std::vector<Vec3> points;
  std::vector<int> others;
  std::vector<std::vector<int>> at_nodes(panel.size());
  for (int k = 0; k < std::ssize(targets); ++k) {
    points.push_back(targets[k].point);
    (targets[k].panel == &panel ? at_nodes[targets[k].node] : others).push_back(k);
  }
  const auto has_slope = [](const Target& target) { return target.slope != Vec3{}; };
  std::vector<Vortex> vortices(
      source.dipoles && std::ranges::any_of(targets, has_slope) ? targets.size() : 0);
  const Quadrature::Visit add = [&](const Cloud& cloud, std::span<const int> chosen) {
    add_cloud(cloud, source, targets, chosen, sums, vortices);
  };
  if (!others.empty()) quadrature.descend(panel, panel.window(), points, others, add);
  const int lines = std::clamp(static_cast<int>(1 - std::log10(quadrature.accuracy())), 6, 12);
  for (int node = 0; node < panel.size(); ++node) {
    if (at_nodes[node].empty()) continue;
    const Cell cell(panel, node);
    cell.add(source, lines, targets, at_nodes[node], sums);
    for (const Window& window : cell.surroundings()) {
      quadrature.descend(panel, window, points, at_nodes[node], add);
    }
  }
  for (int k = 0; k < std::ssize(vortices); ++k) {
    if (targets[k].panel != &panel) mend_slope(panel, targets[k], vortices[k], sums[k].dipole);
  }

  const int dipoles = source.single ? panel.size() : 0;
  for (int node = 0; node < panel.size(); ++node) {
    const auto [a, b] = panel.indices(node);
    for (int k = 0; k < std::ssize(targets); ++k) {
      if (source.single) block(k, node) += sums[k].single[a][b] * (0.25 / pi);
      if (source.dipoles) block(k, dipoles + node) += sums[k].dipole[a][b] * (0.25 / pi);
    }
  }
}

}  // namespace denkai::bem3d
