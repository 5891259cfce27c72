#include "core/mesh3d/wire.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/gmsh/gmsh.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

constexpr int first_samples = 8;
/// A curve that turns by less is straight.
constexpr double least_turn = 1e-6;
/// A node crowds an edge within so many times the edge's own distance from its curve.
constexpr double crowding = 1.5;
/// Of an edge: a node this near to being abreast of its end is left so, and for one this near, the
/// end is moved if it may be.
constexpr double least_share = 1e-3;
constexpr double most_slide = 0.4;

/// The share of an edge's length at which `p` is abreast of it, and how far aside it is.
std::pair<double, double> bearing(Vec3 p, Vec3 from, Vec3 to) {
  const double share = dot(p - from, to - from) / dot(to - from, to - from);
  return {share, distance(p, lerp(from, to, share))};
}

double turn_of(Vec3 from, Vec3 middle, Vec3 to) {
  return from == to ? 0 : 8 * bearing(middle, from, to).second / distance(from, to);
}

using Node = std::pair<Wire*, int>;

std::vector<std::pair<Node, Vec3>> nodes_of(std::span<const Wire::View> views) {
  std::vector<std::pair<Node, Vec3>> nodes;
  for (const auto& [wire, points] : views) {
    for (int k = 0; k <= wire->edges(); ++k) nodes.push_back({{wire, k}, points[2L * k]});
  }
  return nodes;
}

}  // namespace

Wire::Wire(int dimension, int tag, double scale) : tag_(tag), scale_(scale), vertices_{tag, tag} {
  const auto place = [&](int vertex) { return gmsh::value(0, vertex, {}) / scale; };
  if (dimension == 0) {
    stations_ = {{0, place(tag), true}};
    return;
  }
  gmsh::Out<int> boundary;
  DENKAI_GMSH(ModelGetBoundary, std::vector{1, tag}, boundary, 0, 0, 0);
  const std::vector<int> ends = gmsh::tags_of(boundary, 0);
  gmsh::Out<double> from;
  gmsh::Out<double> to;
  DENKAI_GMSH(ModelGetParametrizationBounds, 1, tag, from, to);
  if (ends.empty())
    throw Failure("the booleans left an edge with no ends", station_at(from[0]).point);
  vertices_ = {ends.front(), ends.back()};
  std::ranges::sort(vertices_, {},
                    [&](int vertex) { return distance(place(vertex), station_at(from[0]).point); });
  stations_ = {{from[0], place(vertices_[0]), true}, {to[0], place(vertices_[1]), true}};
  const Vec3 middle = station_at(std::midpoint(from[0], to[0])).point;
  if (vertices_[0] == vertices_[1] && scale * distance(middle, stations_[0].point) < 1e-5) {
    stations_.pop_back();
  }
}

Wire::Station Wire::station_at(double t) const { return {t, gmsh::value(1, tag_, {t}) / scale_}; }

void Wire::divide(const std::function<double(Vec3)>& length_at, double turn) {
  if (edges() == 0) return;
  struct Sample {
    Station station;
    double length = 0;
  };
  const auto sample = [&](double t) {
    const Station station = station_at(t);
    return Sample{station, length_at(station.point)};
  };
  const Station first = stations_.front();
  const Station last = stations_.back();
  std::vector<Sample> ahead;
  for (int k = first_samples; k > 0; --k) {
    ahead.push_back(sample(std::lerp(first.t, last.t, 1.0 * k / first_samples)));
  }
  // How many edges there should be up to each parameter.
  std::vector<std::pair<double, double>> counts{{0, first.t}};
  double whole_turn = 0;
  for (Sample from = sample(first.t); !ahead.empty();) {
    const Sample to = ahead.back();
    const Station middle = station_at(std::midpoint(from.station.t, to.station.t));
    const double length =
        distance(from.station.point, middle.point) + distance(middle.point, to.station.point);
    const double by_length = length * (1 / from.length + 1 / to.length) / 2;
    const double own_turn = turn_of(from.station.point, middle.point, to.station.point);
    const double share = (to.station.t - from.station.t) / (last.t - first.t);
    if ((by_length > 0.4 && share > 1e-12) || (own_turn > turn / 2 && share > 0.02)) {
      ahead.push_back({middle, length_at(middle.point)});
      continue;
    }
    counts.emplace_back(counts.back().first + std::max(by_length, std::min(own_turn, turn) / turn),
                        to.station.t);
    whole_turn += own_turn;
    from = to;
    ahead.pop_back();
  }
  // Two curves may share both ends.
  const int fewest = vertices_[0] == vertices_[1] ? 3 : whole_turn > least_turn ? 2 : 1;
  const int pieces = std::max(static_cast<int>(std::ceil(counts.back().first - 0.05)), fewest);
  stations_ = {first};
  for (int k = 1; k < pieces; ++k) {
    const double count = counts.back().first * k / pieces;
    const auto above = std::ranges::lower_bound(counts, std::pair(count, first.t));
    const auto [low, t] = above[-1];
    stations_.push_back(
        station_at(std::lerp(t, above->second, (count - low) / (above->first - low))));
  }
  stations_.push_back(last);
}

std::vector<double> Wire::half_steps() const {
  std::vector<double> steps{stations_[0].t};
  for (int k = 0; k < edges(); ++k) {
    steps.insert(steps.end(),
                 {std::midpoint(steps.back(), stations_[k + 1].t), stations_[k + 1].t});
  }
  return steps;
}

std::vector<Vec3> Wire::half_points() const {
  std::vector<Vec3> points{stations_[0].point};
  for (int k = 0; k < edges(); ++k) {
    const double t = std::midpoint(stations_[k].t, stations_[k + 1].t);
    points.insert(points.end(), {station_at(t).point, stations_[k + 1].point});
  }
  return points;
}

Wire::Station Wire::abreast_of(Vec3 p, int edge) const {
  const Station& from = stations_[edge];
  const Station& to = stations_[edge + 1];
  const Vec3 chord = to.point - from.point;
  Station low = from;
  Station high = to;
  for (int k = 0; k < 24; ++k) {
    const Station middle = station_at(std::midpoint(low.t, high.t));
    (dot(middle.point - p, chord) < 0 ? low : high) = middle;
  }
  return {low.t, low.point, true};
}

bool Wire::align(std::span<const View> views) {
  const std::vector<std::pair<Node, Vec3>> nodes = nodes_of(views);
  std::vector<Box3Tree::Item> items;
  items.reserve(nodes.size());
  for (const auto& [node, p] : nodes) items.push_back({{p, p}, 0, static_cast<int>(items.size())});
  const Box3Tree tree(std::move(items));
  // The views no longer show these.
  std::set<Node> moved;
  // From the last edge back, so that an insertion moves none that is still to come.
  std::map<Node, Station, std::greater<>> added;
  for (const auto& [wire, points] : views) {
    for (int edge = 0; edge < wire->edges(); ++edge) {
      const Vec3 from = points[2L * edge];
      const Vec3 to = points[2L * edge + 2];
      const double sagitta = bearing(points[2L * edge + 1], from, to).second;
      if (!(8 * sagitta > least_turn * distance(from, to)) || moved.contains({wire, edge}) ||
          moved.contains({wire, edge + 1}) || added.contains({wire, edge})) {
        continue;
      }
      Box3 box{from, from};
      box.add(to);
      Station* crowder = nullptr;
      double margin = least_share;
      tree.find(box.grown(crowding * sagitta), [&](int index) {
        const auto& [node, p] = nodes[index];
        const auto [share, aside] = bearing(p, from, to);
        if (std::min(share, 1 - share) > margin && !moved.contains(node) &&
            aside < crowding * 4 * share * (1 - share) * sagitta) {
          margin = std::min(share, 1 - share);
          crowder = &node.first->stations_[node.second];
        }
        return false;
      });
      if (crowder == nullptr) continue;
      std::vector<Station>& own = wire->stations_;
      const Station fresh = wire->abreast_of(crowder->point, edge);
      const double share = bearing(fresh.point, own[edge].point, own[edge + 1].point).first;
      if (std::min(share, 1 - share) < least_share) continue;
      crowder->pinned = true;
      const int nearer = share < 0.5 ? edge : edge + 1;
      const bool splitting = added.contains({wire, nearer - 1}) || added.contains({wire, nearer});
      if (std::min(share, 1 - share) < most_slide && !own[nearer].pinned && !splitting) {
        own[nearer] = fresh;
        moved.insert({wire, nearer});
      } else {
        added[{wire, edge}] = fresh;
      }
    }
  }
  for (const auto& [node, station] : added) {
    const auto [wire, edge] = node;
    wire->stations_.insert(wire->stations_.begin() + edge + 1, station);
  }
  return !moved.empty() || !added.empty();
}

}  // namespace denkai::mesh3d
