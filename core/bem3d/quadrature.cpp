#include "core/bem3d/quadrature.h"

#include <algorithm>

#include "core/hmatrix/clusters.h"
#include "core/linalg/flat_kernel.h"
#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

/// Of a tile's size. A window that is smaller is not halved, whatever lies on it.
constexpr double least_window = 1e-13;
/// By about this factor a solution's terms fall from one degree to the next.
constexpr double decay = 0.4;
/// The ellipse is that of the worst place for a target, and few lie there.
constexpr double slack = 3;

DENKAI_FLAT_KERNEL void fill_cloud(const Panel& panel, const Window& window,
                                   const std::array<const Rule*, 2>& rules, Cloud& cloud) {
  std::array<Lanes, 2> graded;
  std::array<Lanes, 2> weights;
  for (int axis = 0; axis < 2; ++axis) {
    const Grading& grading = panel.tile().gradings[axis];
    const Lanes s = coordinate(window.low, axis) + window.length(axis) * rules[axis]->nodes;
    graded[axis] = grading.at(s);
    weights[axis] = window.length(axis) * rules[axis]->weights * grading.slope(s);
    for (int k = 0; k < cloud.counts[axis]; ++k) {
      cloud.values[axis][k] = panel.axis(axis).values(s[k]);
      cloud.fluxes[axis][k] = panel.axis(axis).fluxes(s[k], cloud.values[axis][k]);
    }
  }
  const Threads<Lanes> threads(panel.tile(), graded[1]);
  for (int i = 0; i < cloud.counts[0]; ++i) {
    const Frame<Lanes> frame = threads.at(graded[0][i]);
    cloud.points[i] = frame.point;
    cloud.normals[i] = weights[0][i] * weights[1] * cross(frame.tangents[0], frame.tangents[1]);
    cloud.areas[i] = sqrt(dot(cloud.normals[i], cloud.normals[i]));
  }
}

double largest(const Lanes& a) {
  return std::max(std::max(std::max(a[0], a[1]), std::max(a[2], a[3])),
                  std::max(std::max(a[4], a[5]), std::max(a[6], a[7])));
}

/// At the corners of a window, and the middles of its sides.
Frame<Lanes> rim_of(const Tile& tile, const Window& window) {
  const Lanes u{Lanes::Half{0, 1, 1, 0}, Lanes::Half{0.5, 1, 0.5, 0}};
  const Lanes v{Lanes::Half{0, 0, 1, 1}, Lanes::Half{0, 0.5, 1, 0.5}};
  const Vec2 low = tile.graded(window.low);
  const Vec2 high = tile.graded(window.high);
  return Threads<Lanes>(tile, (high.y - low.y) * v + low.y).at((high.x - low.x) * u + low.x);
}

/// By rows: along the longer side, across it, and the normal.
geometry::Mat3 axes_of(const Vectors& rim) {
  const Vec3 first = lane(rim, 5) - lane(rim, 7);
  const Vec3 second = lane(rim, 6) - lane(rim, 4);
  const Vec3 facing = cross(first, second);
  if (!(dot(facing, facing) > 0)) return geometry::Mat3::diagonal(1);
  const Vec3 longer = dot(first, first) > dot(second, second) ? first : second;
  const Vec3 along = 1 / norm(longer) * longer;
  const Vec3 normal = 1 / norm(facing) * facing;
  return {along, cross(normal, along), normal};
}

/// Where a window lies, and how far from it a target must be.
struct Extent {
  geometry::Mat3 axes;
  /// In those.
  Box3 box;
  /// For each axis, by the number of points along it.
  std::array<Lanes, 2> reaches;
  /// The axis that reaches farther with all its points, and how far. That is negative for a window
  /// that is not to be halved.
  int longer = 0;
  double reach = 0;

  [[nodiscard]] int points_for(int axis, double gap) const {
    int points = max_order;
    while (points > 1 && gap >= reaches[axis][points - 2]) --points;
    return points;
  }
};

/// `clearances` are the ellipses' half widths in s and t. A grading stretches them by at most the
/// sum of its Taylor series' magnitudes.
DENKAI_FLAT_KERNEL void measure(const Tile& tile, const Window& window,
                                const std::array<const Lanes*, 2>& clearances, bool own_axes,
                                Extent& extent) {
  const Frame<Lanes> rim = rim_of(tile, window);
  for (int axis = 0; axis < 2; ++axis) {
    const double middle = coordinate(window.low + window.high, axis) / 2;
    extent.reaches[axis] =
        std::sqrt(largest(dot(rim.tangents[axis], rim.tangents[axis]))) *
        tile.gradings[axis].growth(middle, window.length(axis) * *clearances[axis]);
  }
  extent.longer = extent.reaches[0][max_order - 1] > extent.reaches[1][max_order - 1] ? 0 : 1;
  extent.reach = extent.reaches[extent.longer][max_order - 1];
  if (extent.reach < least_window * (tile.lengths[0] + tile.lengths[1])) extent.reach = -1;
  extent.axes = own_axes ? axes_of(rim.point) : geometry::Mat3::diagonal(1);
  const Lanes to_middle{Lanes::Half{-0.25, -0.25, -0.25, -0.25}, Lanes::Half{0.5, 0.5, 0.5, 0.5}};
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    const Vec3 along = extent.axes[k];
    const Lanes heights = along.x * rim.point.x + along.y * rim.point.y + along.z * rim.point.z;
    const double middle = (to_middle * heights).sum();
    extent.box.high[k] = std::max(middle, largest(heights));
    extent.box.low[k] = std::min(middle, -largest(-1.0 * heights));
  }
}

}  // namespace

const Rule& rule_of(int points) {
  static const std::array<Rule, max_order + 1> rules = [] {
    std::array<Rule, max_order + 1> all;
    for (int count = 1; count <= max_order; ++count) {
      for (int k = 0; const auto [t, weight] : linalg::gauss(count)) {
        all[count].nodes[k] = t;
        all[count].weights[k++] = weight;
      }
    }
    return all;
  }();
  return rules[points];
}

void Cloud::sample(const Panel& panel, const Window& window, std::array<int, 2> points_along) {
  counts = points_along;
  fill_cloud(panel, window, {&rule_of(counts[0]), &rule_of(counts[1])}, *this);
}

Vector integrate(const Panel& panel, bool flux, const std::function<double(Vec3, Vec3)>& function) {
  Nodal sums;
  Cloud cloud;
  for (int quarter = 0; quarter < 4; ++quarter) {
    cloud.sample(panel, panel.window().half(0, quarter / 2).half(1, quarter % 2),
                 {max_order, max_order});
    Nodal terms;
    for (int i = 0; i < max_order; ++i) {
      for (int j = 0; j < max_order; ++j) {
        const double area = cloud.areas[i][j];
        terms[i][j] = area * function(lane(cloud.points[i], j), lane(cloud.normals[i], j) / area);
      }
    }
    gather(terms, cloud, flux ? cloud.fluxes : cloud.values, panel.axis(0).order(), sums);
  }
  Vector weights;
  weights.reserve(panel.size());
  for (int node = 0; node < panel.size(); ++node) {
    weights.push_back(sums[panel.indices(node)[0]][panel.indices(node)[1]]);
  }
  return weights;
}

Quadrature::Quadrature(double accuracy) : accuracy_(accuracy) {
  for (int depth = 0; depth <= most_depth; ++depth) {
    for (int degree = 0; degree <= most_degree; ++degree) {
      for (int points = 1; points <= max_order; ++points) {
        const double digits = -std::log(slack * accuracy);
        const double top = digits + degree * std::log(std::ldexp(decay, -depth));
        const double spare = 2 * points - degree;
        const double rate = std::max(digits / (2 * points - 1), top <= 0 ? 0 : top / spare);
        clearances_[depth][degree][points - 1] = top > 0 && spare <= 0 ? 1e20 : std::sinh(rate) / 2;
      }
    }
  }
}

std::array<const Lanes*, 2> Quadrature::clearances_for(const Panel& panel,
                                                       const Window& window) const {
  const auto along = [&](int axis) {
    int depth = 0;
    while (depth < most_depth &&
           (2 << depth) * window.length(axis) <= panel.window().length(axis)) {
      ++depth;
    }
    const int degree = panel.axis(axis).order() + panel.tile().gradings[axis].degree() - 1;
    return &clearances_[depth][std::min(degree, most_degree)];
  };
  return {along(0), along(1)};
}

void Quadrature::descend(const Panel& panel, const Window& window, std::span<const Vec3> targets,
                         std::span<int> chosen, const Visit& visit) const {
  thread_local Extent extent;
  measure(panel.tile(), window, clearances_for(panel, window), true, extent);
  // Those that are farther get fewer rows.
  for (const int rows : {3, 5, max_order}) {
    if (rows < max_order && chosen.size() < 16) continue;
    const double reach =
        std::max(extent.reach, rows < max_order ? extent.reaches[0][rows - 1] : -1);
    double nearest = geometry::Box::far;
    const auto served = std::ranges::partition(chosen, [&](int target) {
      const Vec3 p = extent.axes * targets[target];
      const double gap = hmatrix::gap_between(extent.box, {p, p});
      if (gap >= reach) nearest = std::min(nearest, gap);
      return gap < reach;
    });
    if (served.empty()) continue;
    thread_local Cloud cloud;
    cloud.sample(panel, window, {extent.points_for(0, nearest), extent.points_for(1, nearest)});
    visit(cloud, served);
    chosen = chosen.first(chosen.size() - served.size());
  }
  for (int axis = extent.longer, which = 0; which < 2 && !chosen.empty(); ++which) {
    descend(panel, window.half(axis, which), targets, chosen, visit);
  }
}

void Quadrature::descend(const Panel& panel, const Window& window, const Box3& targets,
                         const std::function<void(const Cloud&)>& visit) const {
  Extent extent;
  measure(panel.tile(), window, clearances_for(panel, window), false, extent);
  const double gap = hmatrix::gap_between(extent.box, targets);
  if (gap < extent.reach) {
    for (const int which : {0, 1})
      descend(panel, window.half(extent.longer, which), targets, visit);
    return;
  }
  thread_local Cloud cloud;
  cloud.sample(panel, window, {extent.points_for(0, gap), extent.points_for(1, gap)});
  visit(cloud);
}

}  // namespace denkai::bem3d
