#include "client/read/dxf/healing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "client/read/dxf/network.h"
#include "core/disjoint_sets.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/intersection.h"

namespace denkai::client::dxf {
namespace {

using geometry::Arrangement;
using geometry::BoxTree;

Arrangement arranged(const std::vector<Stroke>& strokes, double resolution) {
  geometry::Figure figure{geometry::Figure::Kind::sheet, {}};
  for (const Stroke& stroke : strokes) figure.strokes.push_back({stroke.curve, ""});
  return geometry::arrange({std::move(figure)}, {}, resolution, {});
}

double chord(const Curve& curve) { return distance(curve.start(), curve.end()); }

/// Refuses at once what would take minutes to arrange.
void check_crowding(const std::vector<Stroke>& strokes, double resolution) {
  constexpr std::size_t most_pairs = 1'000'000;
  constexpr std::size_t pairs_per_ellipse = 20;
  std::vector<Box> boxes;
  boxes.reserve(strokes.size());
  for (const Stroke& stroke : strokes) boxes.push_back(stroke.curve.bounds().grown(2 * resolution));
  const BoxTree tree(boxes);
  std::size_t twice_pairs = 0;
  for (std::size_t i = 0; i < strokes.size(); ++i) {
    const Curve& curve = strokes[i].curve;
    const bool elliptic = !curve.straight() && !curve.conic().circular();
    twice_pairs += (tree.meeting(boxes[i]).size() - 1) * (elliptic ? pairs_per_ellipse : 1);
    if (twice_pairs <= 2 * most_pairs) continue;
    throw geometry::GeometryError(
        fmt::format("has more than {} pairs of overlapping curves, or {} of ellipses", most_pairs,
                    most_pairs / pairs_per_ellipse));
  }
}

/// From the whole line or conic.
double distance_from_carrier(const Curve& curve, Vec2 p) {
  return std::abs(curve.straight() ? cross(unit(curve.velocity(0)), p - curve.start())
                                   : curve.conic().signed_distance(p));
}

/// One pass over the loose ends of an arrangement, which moves the ends of its strokes.
class Joiner {
 public:
  Joiner(std::vector<Stroke>& strokes, const Arrangement& arrangement, const Tolerances& tolerances)
      : strokes_(strokes),
        arrangement_(arrangement),
        network_(arrangement),
        tolerances_(tolerances),
        vertex_tree_(vertex_boxes()),
        stroke_tree_(stroke_boxes()),
        moved_(arrangement.vertices.size()) {}

  std::vector<Repair> run() && {
    std::vector<Repair> repairs;
    for (const int end : network_.loose_ends()) {
      if (moved_[end]) continue;
      const Knot knot = knot_round(end);
      const std::optional<Vec2> target = target_of(knot);
      if (!target) continue;
      double width = 0;
      for (const int vertex : knot.ends) {
        width = std::max(
            {width, distance(point(vertex), *target), distance(point(vertex), point(end))});
        move(vertex, *target);
      }
      repairs.push_back({*target, width});
    }
    return repairs;
  }

 private:
  /// Loose ends within reach of the first, and the stretches that lead up to them.
  struct Knot {
    std::vector<int> ends;
    std::set<int> own_vertices;
    std::set<int> own_strokes;
  };

  [[nodiscard]] Vec2 point(int vertex) const { return arrangement_.vertices[vertex]; }

  [[nodiscard]] const std::vector<geometry::Source>& sources_at(int end) const {
    return arrangement_.edges[network_.edges_at(end).front()].sources;
  }

  [[nodiscard]] const Curve& curve_at(int end) const {
    return arrangement_.edges[network_.edges_at(end).front()].curve;
  }

  [[nodiscard]] std::vector<Box> vertex_boxes() const {
    std::vector<Box> boxes;
    boxes.reserve(arrangement_.vertices.size());
    for (const Vec2 p : arrangement_.vertices) boxes.push_back({p, p});
    return boxes;
  }

  [[nodiscard]] std::vector<Box> stroke_boxes() const {
    std::vector<Box> boxes;
    boxes.reserve(strokes_.size());
    for (const Stroke& stroke : strokes_) {
      boxes.push_back(stroke.curve.bounds().grown(tolerances_.reach + stroke.slack));
    }
    return boxes;
  }

  [[nodiscard]] std::vector<int> vertices_near(Vec2 p) const {
    std::vector<int> near = vertex_tree_.meeting(Box{p, p}.grown(tolerances_.reach));
    std::erase_if(near,
                  [&](int v) { return moved_[v] || distance(point(v), p) > tolerances_.reach; });
    return near;
  }

  [[nodiscard]] Knot knot_round(int first) const {
    Knot knot{{first}};
    for (const int vertex : vertices_near(point(first))) {
      if (vertex != first && network_.degree(vertex) == 1) knot.ends.push_back(vertex);
    }
    for (const int end : knot.ends) add_lead(end, knot);
    return knot;
  }

  /// An end is always near its own chain, which is no reason to join the two.
  void add_lead(int vertex, Knot& knot) const {
    int edge = network_.edges_at(vertex).front();
    for (double length = 0; length <= 3 * tolerances_.reach;) {
      knot.own_vertices.insert(vertex);
      for (const geometry::Source& source : arrangement_.edges[edge].sources) {
        knot.own_strokes.insert(source.stroke);
      }
      length += distance(point(vertex), point(network_.across(edge, vertex)));
      vertex = network_.across(edge, vertex);
      if (network_.degree(vertex) != 2) return;
      edge = network_.beyond(edge, vertex);
    }
  }

  [[nodiscard]] std::optional<Vec2> target_of(const Knot& knot) const {
    if (const std::optional<Vec2> corner = nearest_corner(knot)) return corner;
    if (const std::optional<Vec2> landing = nearest_landing(knot)) return landing;
    if (knot.ends.size() > 1) return meeting_of(knot.ends);
    return std::nullopt;
  }

  /// Whether a stroke ends there, and the vertex is not a mere crossing.
  [[nodiscard]] bool is_corner(int vertex) const {
    return std::ranges::any_of(network_.edges_at(vertex), [&](int edge) {
      return std::ranges::any_of(arrangement_.edges[edge].sources, [&](const auto& source) {
        const Curve& curve = strokes_[source.stroke].curve;
        return std::min(distance(curve.start(), point(vertex)),
                        distance(curve.end(), point(vertex))) <= tolerances_.resolution;
      });
    });
  }

  [[nodiscard]] std::optional<Vec2> nearest_corner(const Knot& knot) const {
    const Vec2 p = point(knot.ends.front());
    std::vector<int> corners = vertices_near(p);
    std::erase_if(corners, [&](int v) { return knot.own_vertices.contains(v) || !is_corner(v); });
    if (corners.empty()) return std::nullopt;
    return point(std::ranges::min(corners, {}, [&](int v) { return distance(point(v), p); }));
  }

  /// On another stroke: straight ahead or behind if that is near, and else sideways.
  [[nodiscard]] std::optional<Vec2> nearest_landing(const Knot& knot) const {
    const Vec2 p = point(knot.ends.front());
    std::vector<int> near = stroke_tree_.meeting({p, p});
    const auto excess = [&](int s) { return strokes_[s].curve.distance_to(p) - strokes_[s].slack; };
    std::erase_if(near, [&](int s) {
      return knot.own_strokes.contains(s) || !(excess(s) <= tolerances_.reach);
    });
    if (near.empty()) return std::nullopt;
    const auto& [other, slack] = strokes_[std::ranges::min(near, {}, excess)];
    for (const Vec2 q : carrier_meetings(curve_at(knot.ends.front()), other, tolerances_.noise)) {
      if (distance(p, q) <= 2 * (tolerances_.reach + slack) &&
          other.distance_to(q) <= tolerances_.resolution) {
        return q;
      }
    }
    return other.at(other.nearest(p));
  }

  /// The point that takes the ends least far off their own lines and conics.
  [[nodiscard]] Vec2 meeting_of(const std::vector<int>& ends) const {
    std::vector<Vec2> choices{point(ends[0]), point(ends[1])};
    // Curves that are all but tangent cross much farther off, and at an angle.
    const double near = 2 * distance(choices[0], choices[1]);
    for (const Vec2 q : carrier_meetings(curve_at(ends[0]), curve_at(ends[1]), tolerances_.noise)) {
      if (distance(q, point(ends[0])) <= near) choices.push_back(q);
    }
    return std::ranges::min(choices, {}, [&](Vec2 q) {
      double sum = 0;
      for (const int end : ends) sum += distance_from_carrier(curve_at(end), q);
      return sum;
    });
  }

  void move(int end, Vec2 target) {
    moved_[end] = true;
    for (const geometry::Source& source : sources_at(end)) {
      Curve& curve = strokes_[source.stroke].curve;
      curve = distance(curve.start(), point(end)) < distance(curve.end(), point(end))
                  ? with_ends(curve, target, curve.end())
                  : with_ends(curve, curve.start(), target);
    }
  }

  std::vector<Stroke>& strokes_;
  const Arrangement& arrangement_;
  Network network_;
  Tolerances tolerances_;
  BoxTree vertex_tree_;
  BoxTree stroke_tree_;
  std::vector<bool> moved_;
};

void drop_specks(std::vector<Stroke>& strokes, const Tolerances& tolerances, Healed& healed) {
  std::erase_if(strokes, [&](const Stroke& stroke) {
    const double length = chord(stroke.curve);
    if (length > tolerances.resolution) return false;
    if (length > tolerances.noise && stroke.slack == 0)
      healed.vanished.push_back({stroke.curve.start(), length});
    return true;
  });
}

/// What the arrangement itself has merged.
void list_merges(const std::vector<Stroke>& strokes, const Arrangement& arrangement,
                 const Tolerances& tolerances, Healed& healed) {
  std::vector<double> widths(arrangement.vertices.size());
  for (const Arrangement::Edge& edge : arrangement.edges) {
    if (edge.sources.size() > 1)
      healed.doubled.push_back({edge.curve.at(0.5), edge.curve.length()});
    for (const geometry::Source& source : edge.sources) {
      const Curve& drawn = strokes[source.stroke].curve;
      for (const int vertex : {edge.from, edge.to}) {
        const Vec2 p = arrangement.vertices[vertex];
        const double to_end = std::min(distance(p, drawn.start()), distance(p, drawn.end()));
        const double miss = to_end <= tolerances.resolution ? to_end : drawn.distance_to(p);
        widths[vertex] = std::max(widths[vertex], miss);
      }
    }
  }
  for (std::size_t v = 0; v < widths.size(); ++v) {
    if (widths[v] > tolerances.noise) healed.joined.push_back({arrangement.vertices[v], widths[v]});
  }
}

/// Where curves overlap a little at a joint, the scraps that are cut off them point anywhere. This
/// gives the edges with those drawn together. A short curve that was drawn as such is no scrap.
std::vector<Stroke> without_scraps(const std::vector<Stroke>& strokes,
                                   const Arrangement& arrangement, const Tolerances& tolerances,
                                   Healed& healed) {
  DisjointSets joints(static_cast<int>(arrangement.vertices.size()));
  const auto point = [&](int vertex) { return arrangement.vertices[joints.find(vertex)]; };
  for (const auto& [curve, from, to, sources] : arrangement.edges) {
    const bool cut_off = std::ranges::all_of(sources, [&](const geometry::Source& source) {
      return chord(strokes[source.stroke].curve) > 2 * tolerances.reach;
    });
    const double longest =
        std::max(4 * tolerances.resolution, sources.size() > 1 ? tolerances.reach : 0);
    if (!cut_off || chord(curve) > longest || distance(point(from), point(to)) > 2 * longest)
      continue;
    joints.join(from, to);
    healed.joined.push_back({curve.at(0.5), chord(curve)});
  }
  std::vector<Stroke> kept;
  for (const auto& [curve, from, to, sources] : arrangement.edges) {
    if (point(from) != point(to)) kept.push_back({with_ends(curve, point(from), point(to))});
  }
  return kept;
}

/// Marks the edges from a loose end to a junction, if that is within reach.
void mark_spur(const Network& network, int end, double reach, std::vector<bool>& dropped) {
  std::vector<int> spur{network.edges_at(end).front()};
  for (int vertex = end; (reach -= chord(network.leaving(spur.back(), vertex))) >= 0;) {
    vertex = network.across(spur.back(), vertex);
    if (network.degree(vertex) == 2) {
      spur.push_back(network.beyond(spur.back(), vertex));
      continue;
    }
    for (const int edge : spur) dropped[edge] = true;
    return;
  }
}

/// Leaves out the spurs that joining has left, and the second of two edges that have the same ends
/// and stay within reach of each other.
void drop_debris(Arrangement& arrangement, double reach, Healed& healed) {
  const Network network(arrangement);
  std::vector<bool> dropped(arrangement.edges.size());
  for (const int end : network.loose_ends()) mark_spur(network, end, reach, dropped);
  std::multimap<std::pair<int, int>, Vec2> middles;
  std::vector<Arrangement::Edge> kept;
  for (std::size_t e = 0; e < dropped.size(); ++e) {
    const Arrangement::Edge& edge = arrangement.edges[e];
    const Repair whole{edge.curve.at(0.5), edge.curve.length()};
    const std::pair<int, int> ends = std::minmax(edge.from, edge.to);
    const auto [first, last] = middles.equal_range(ends);
    const auto near = [&](const auto& other) {
      return distance(other.second, whole.where) <= reach;
    };
    if (dropped[e] || std::any_of(first, last, near)) {
      (dropped[e] ? healed.vanished : healed.doubled).push_back(whole);
    } else {
      middles.emplace(ends, whole.where);
      kept.push_back(edge);
    }
  }
  arrangement.edges = std::move(kept);
}

/// Rounded digits leave slight kinks at tangent joints, and the field is singular at any kink. So
/// the shorter arc at each becomes a biarc that takes the other curve's direction.
void smooth_joints(const Arrangement& arrangement, const Tolerances& tolerances, Healed& healed) {
  constexpr double harmless_kink = 5e-8;
  constexpr double greatest_kink = 0.01;
  const Network network(arrangement);
  std::vector<std::array<std::optional<Vec2>, 2>> headings(arrangement.edges.size());
  for (int vertex = 0; vertex < std::ssize(arrangement.vertices); ++vertex) {
    if (network.degree(vertex) != 2) continue;
    const auto stiffness = [&](int edge) {
      const Curve& curve = arrangement.edges[edge].curve;
      return curve.straight() ? Box::far : chord(curve);
    };
    const auto [bent, kept] = std::ranges::minmax(network.edges_at(vertex), {}, stiffness);
    const Vec2 onward = -network.leaving(kept, vertex).velocity(0);
    const double kink = std::abs(angle_between(onward, network.leaving(bent, vertex).velocity(0)));
    if (kink < harmless_kink || kink > greatest_kink) continue;
    const double shift = kink * stiffness(bent) / 4;
    if (shift > 2 * tolerances.resolution || stiffness(bent) < 10 * tolerances.resolution) continue;
    const bool starts_here = arrangement.edges[bent].from == vertex;
    headings[bent][starts_here ? 0 : 1] = starts_here ? onward : -onward;
    if (shift > tolerances.noise) healed.smoothed.push_back({arrangement.vertices[vertex], shift});
  }

  for (std::size_t e = 0; e < headings.size(); ++e) {
    const Curve& curve = arrangement.edges[e].curve;
    const auto& [leaving, arriving] = headings[e];
    if (!leaving && !arriving) {
      healed.curves.push_back(curve);
      continue;
    }
    const auto pair = biarc(curve.start(), leaving.value_or(curve.velocity(0)), curve.end(),
                            arriving.value_or(curve.velocity(1)), stretch_of(curve));
    healed.curves.insert(healed.curves.end(), pair.begin(), pair.end());
  }
}

}  // namespace

Healed heal(std::vector<Stroke> strokes, const Tolerances& tolerances) {
  // Where two curves end on each other, moving one moves the other's target.
  constexpr int most_passes = 6;
  Healed healed;
  drop_specks(strokes, tolerances, healed);
  check_crowding(strokes, tolerances.resolution);
  Arrangement arrangement = arranged(strokes, tolerances.resolution);
  for (int pass = 0; pass < most_passes; ++pass) {
    const std::vector<Repair> repairs = Joiner(strokes, arrangement, tolerances).run();
    if (repairs.empty()) break;
    healed.joined.insert(healed.joined.end(), repairs.begin(), repairs.end());
    drop_specks(strokes, tolerances, healed);
    arrangement = arranged(strokes, tolerances.resolution);
  }
  list_merges(strokes, arrangement, tolerances, healed);
  strokes = without_scraps(strokes, arrangement, tolerances, healed);
  arrangement = arranged(strokes, tolerances.resolution / 4);
  drop_debris(arrangement, tolerances.reach, healed);
  smooth_joints(arrangement, tolerances, healed);
  return healed;
}

}  // namespace denkai::client::dxf
