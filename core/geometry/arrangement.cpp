#include "core/geometry/arrangement.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

#include "core/errors.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/intersection.h"

namespace denkai::geometry {
namespace {

constexpr std::size_t max_vertices = 100'000;
constexpr std::size_t max_curve_pairs = 4'000'000;

/// Collects points, and drops those that are near an earlier one.
class VertexSet {
 public:
  explicit VertexSet(double tolerance) : tolerance_(tolerance) {}

  int add(Vec2 p) {
    const auto column = static_cast<std::int64_t>(std::floor(p.x / tolerance_));
    const auto row = static_cast<std::int64_t>(std::floor(p.y / tolerance_));
    for (std::int64_t x = column - 1; x <= column + 1; ++x) {
      const auto last = squares_.upper_bound({x, row + 1});
      for (auto near = squares_.lower_bound({x, row - 1}); near != last; ++near) {
        if (distance(points_[near->second], p) <= tolerance_) return near->second;
      }
    }
    if (points_.size() == max_vertices) {
      throw GeometryError(fmt::format("has more than {} corners and crossings", max_vertices));
    }
    points_.push_back(p);
    return squares_.emplace(std::pair{column, row}, points_.size() - 1)->second;
  }

  [[nodiscard]] const std::vector<Vec2>& points() const { return points_; }

 private:
  double tolerance_;
  std::vector<Vec2> points_;
  std::multimap<std::pair<std::int64_t, std::int64_t>, int> squares_;
};

struct Stop {
  double parameter;
  int vertex;
};

class Arranger {
 public:
  Arranger(const std::vector<Figure>& figures, double tolerance)
      : tolerance_(tolerance), vertices_(tolerance) {
    for (int f = 0; f < std::ssize(figures); ++f) {
      for (int s = 0; s < std::ssize(figures[f].strokes); ++s) {
        curves_.push_back(figures[f].strokes[s].curve);
        sources_.push_back({f, s});
        boxes_.push_back(curves_.back().bounds().grown(2 * tolerance));
      }
    }
  }

  Arrangement run(const std::vector<Vec2>& marks, const std::stop_token& stop) && {
    for (const Curve& curve : curves_) {
      if (curve.closed()) continue;
      vertices_.add(curve.start());
      vertices_.add(curve.end());
    }
    add_meetings(stop);
    for (const Vec2 mark : marks) vertices_.add(mark);

    std::vector<Box> spots;
    for (const Vec2 p : vertices_.points()) spots.push_back({p, p});
    const BoxTree tree(spots);
    for (int c = 0; c < std::ssize(curves_); ++c) {
      if (stop.stop_requested()) throw Cancelled();
      const std::vector<Stop> stops = stops_on(curves_[c], tree.meeting(boxes_[c]));
      for (std::size_t i = 1; i < stops.size(); ++i) add_edge(c, stops[i - 1], stops[i]);
    }
    return {vertices_.points(), std::move(edges_)};
  }

 private:
  void add_meetings(const std::stop_token& stop) {
    const BoxTree tree(boxes_);
    std::size_t pairs = 0;
    for (int i = 0; i < std::ssize(curves_); ++i) {
      if (stop.stop_requested()) throw Cancelled();
      for (const int j : tree.meeting(boxes_[i])) {
        if (j >= i) break;
        if (++pairs > max_curve_pairs) {
          throw GeometryError(
              fmt::format("has more than {} pairs of overlapping curves", max_curve_pairs));
        }
        for (const Vec2 p : meetings(curves_[j], curves_[i], tolerance_)) vertices_.add(p);
      }
    }
  }

  /// The vertices along a curve, from its start to its end.
  std::vector<Stop> stops_on(const Curve& curve, const std::vector<int>& nearby) {
    const int first = curve.closed() ? -1 : vertices_.add(curve.start());
    const int last = curve.closed() ? -1 : vertices_.add(curve.end());
    std::vector<Stop> stops;
    for (const int v : nearby) {
      const Vec2 p = vertices_.points()[v];
      const double t = curve.nearest(p);
      // Twice the tolerance: a meeting may have been merged into a vertex beside it.
      const bool on_curve = distance(p, curve.at(t)) <= 2 * tolerance_;
      const bool between_ends = curve.closed() || (t > 0 && t < 1 && v != first && v != last);
      if (on_curve && between_ends) stops.push_back({t, v});
    }
    std::ranges::sort(stops, {}, &Stop::parameter);
    if (curve.closed()) {
      if (stops.empty()) stops.push_back({0, vertices_.add(curve.start())});
      stops.push_back({stops.front().parameter + 1, stops.front().vertex});
    } else {
      stops.insert(stops.begin(), {0, first});
      stops.push_back({1, last});
    }
    return stops;
  }

  void add_edge(int c, Stop from, Stop to) {
    const Curve curve = curves_[c].piece(from.parameter, to.parameter);
    const Vec2 middle = curve.at(0.5);
    if (from.vertex == to.vertex && distance(middle, curve.start()) <= 4 * tolerance_) return;
    Source source = sources_[c];
    source.parameter = from.parameter;

    std::vector<int>& parallel = edges_between_[std::minmax(from.vertex, to.vertex)];
    for (const int e : parallel) {
      const Curve& known = edges_[e].curve;
      const auto near = [&](double t) { return known.distance_to(curve.at(t)) <= 4 * tolerance_; };
      if (!near(0.5) || !near(0.2)) continue;
      source.reversed = dot(known.velocity(known.nearest(middle)), curve.velocity(0.5)) < 0;
      edges_[e].sources.push_back(source);
      return;
    }
    parallel.push_back(static_cast<int>(edges_.size()));
    const std::vector<Vec2>& points = vertices_.points();
    edges_.push_back(
        {curve.between(points[from.vertex], points[to.vertex]), from.vertex, to.vertex, {source}});
  }

  double tolerance_;
  std::vector<Curve> curves_;
  std::vector<Source> sources_;
  std::vector<Box> boxes_;
  VertexSet vertices_;
  std::vector<Arrangement::Edge> edges_;
  std::map<std::pair<int, int>, std::vector<int>> edges_between_;
};

}  // namespace

Arrangement arrange(const std::vector<Figure>& figures, const std::vector<Vec2>& marks,
                    double tolerance, const std::stop_token& stop) {
  return Arranger(figures, tolerance).run(marks, stop);
}

}  // namespace denkai::geometry
