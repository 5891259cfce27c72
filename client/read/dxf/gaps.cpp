#include "client/read/dxf/gaps.h"

#include <algorithm>
#include <optional>
#include <set>

#include "client/read/dxf/network.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/intersection.h"
#include "core/geometry/plots.h"

namespace denkai::client::dxf {
namespace {

using geometry::Arrangement;
using geometry::BoxTree;

/// Of an outline's length: the most that its gaps take up in all, and the most for a gap between an
/// end and the side of a curve, which is how a baffle looks too.
constexpr double widest_share = 0.05;
constexpr double widest_landing_share = 0.005;

struct Bridge {
  Curve line;
  /// It carries on from one of its ends. Those between two parallel plates do not.
  bool ahead = true;
  /// It ends on the side of a curve.
  bool lands = false;
};

/// For each point, the nearest other within `reach`, or -1.
std::vector<int> nearest_neighbours(const std::vector<Vec2>& points, double reach) {
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Vec2 p : points) boxes.push_back({p, p});
  const BoxTree tree(boxes);
  std::vector<int> nearest(points.size(), -1);
  for (int i = 0; i < std::ssize(points); ++i) {
    for (int halvings = 16; halvings >= 0 && nearest[i] < 0; --halvings) {
      double least = std::ldexp(reach, -halvings);
      for (const int j : tree.meeting(boxes[i].grown(least))) {
        if (j == i || distance(points[i], points[j]) > least) continue;
        least = distance(points[i], points[j]);
        nearest[i] = j;
      }
    }
  }
  return nearest;
}

/// The ray up to the first edge that it meets.
std::optional<Curve> cut_short(const Curve& ray, const Arrangement& arrangement,
                               const BoxTree& edges, double resolution) {
  std::optional<Curve> shortest;
  for (const int e : edges.meeting(ray.bounds().grown(resolution))) {
    for (const Vec2 p : meetings(ray, arrangement.edges[e].curve, resolution)) {
      const Curve line(ray.start(), p);
      if (line.length() > 4 * resolution && line.length() < shortest.value_or(ray).length()) {
        shortest = line;
      }
    }
  }
  return shortest;
}

/// From each loose end to the nearest other, or else straight on to a curve.
std::vector<Bridge> propose_bridges(const Arrangement& arrangement, double resolution) {
  const Network network(arrangement);
  std::vector<Vec2> ends;
  std::vector<Vec2> headings;
  for (const int vertex : network.loose_ends()) {
    ends.push_back(arrangement.vertices[vertex]);
    headings.push_back(
        -unit(network.leaving(network.edges_at(vertex).front(), vertex).velocity(0)));
  }
  if (ends.empty()) return {};
  Box all;
  std::vector<Box> boxes;
  for (const Arrangement::Edge& edge : arrangement.edges)
    all.add(boxes.emplace_back(edge.curve.bounds()));
  const BoxTree edges(boxes);
  const double longest_outline = 4 * all.diagonal();
  const std::vector<int> nearest = nearest_neighbours(ends, widest_share * longest_outline);

  std::vector<Bridge> bridges;
  for (int i = 0; i < std::ssize(ends); ++i) {
    const int j = nearest[i];
    double reach = widest_landing_share * longest_outline;
    if (j >= 0 && nearest[j] == i) {
      const Vec2 across = unit(ends[j] - ends[i]);
      const bool ahead = std::max(dot(across, headings[i]), -dot(across, headings[j])) > 0.5;
      if (i < j) bridges.push_back({{ends[i], ends[j]}, ahead});
      reach = std::min(reach, 0.9 * distance(ends[i], ends[j]));
    }
    const Curve ray(ends[i], ends[i] + reach * headings[i]);
    if (const std::optional<Curve> line = cut_short(ray, arrangement, edges, resolution)) {
      bridges.push_back({*line, true, true});
    }
  }
  return bridges;
}

/// The boundary of a plot, once the bridges are built.
struct Outline {
  double length = 0;
  std::set<int> bridges;
};

bool nearly_closed(const Outline& outline, const std::vector<Bridge>& bridges) {
  double missing = 0;
  bool ahead = false;
  for (const int b : outline.bridges) {
    const double width = bridges[b].line.length();
    if (bridges[b].lands && width > widest_landing_share * outline.length) return false;
    missing += width;
    ahead = ahead || bridges[b].ahead;
  }
  return missing <= widest_share * outline.length && (ahead || outline.bridges.size() == 1);
}

}  // namespace

std::vector<Curve> find_gaps(const Arrangement& arrangement, double resolution) {
  const std::vector<Bridge> bridges = propose_bridges(arrangement, resolution);
  if (bridges.empty()) return {};
  std::vector<Curve> curves;
  curves.reserve(arrangement.edges.size() + bridges.size());
  for (const Arrangement::Edge& edge : arrangement.edges) curves.push_back(edge.curve);
  const int drawn = static_cast<int>(curves.size());
  for (const Bridge& bridge : bridges) curves.push_back(bridge.line);
  const geometry::Plots plots(curves, resolution);

  // The last is the outside's.
  std::vector<Outline> outlines(plots.count() + 1);
  const auto beside = [&](int e, int side) {
    return plots.beside(e, side) < 0 ? plots.count() : plots.beside(e, side);
  };
  std::vector<int> spans;
  const auto bridge_of = [&](int e) {
    return plots.arrangement().edges[e].sources.front().stroke - drawn;
  };
  for (int e = 0; e < std::ssize(plots.arrangement().edges); ++e) {
    if (beside(e, 0) == beside(e, 1)) continue;
    if (bridge_of(e) >= 0) spans.push_back(e);
    for (const int side : {0, 1}) {
      outlines[beside(e, side)].length += plots.arrangement().edges[e].curve.length();
      if (bridge_of(e) >= 0) outlines[beside(e, side)].bridges.insert(bridge_of(e));
    }
  }
  outlines.back().length = Box::far;

  // A bridge is judged by the smaller of the two plots that it parts.
  std::set<int> smaller;
  for (const int e : spans) {
    smaller.insert(
        beside(e, outlines[beside(e, 0)].length < outlines[beside(e, 1)].length ? 0 : 1));
  }
  std::set<int> found;
  for (const int plot : smaller) {
    const Outline& outline = outlines[plot];
    if (nearly_closed(outline, bridges))
      found.insert(outline.bridges.begin(), outline.bridges.end());
  }
  std::vector<Curve> gaps;
  gaps.reserve(found.size());
  for (const int b : found) gaps.push_back(bridges[b].line);
  std::ranges::stable_sort(gaps, {}, &Curve::length);
  return gaps;
}

}  // namespace denkai::client::dxf
