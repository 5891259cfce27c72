#include "client/read/stl.h"

#include <fmt/core.h>

#include <map>
#include <numeric>
#include <set>

#include "client/read/place.h"
#include "client/read/stl_mending.h"
#include "core/geometry/bodies.h"

namespace denkai::client {
namespace {

using geometry::Edges;
using geometry::Triangles;

/// Of a surface's area. One whose openings add up to less is nearly closed.
constexpr double largest_holes = 0.15;
constexpr int max_bodies = 5000;
constexpr std::size_t most_notes = 8;

/// Triangles in bodies: all that edges connect.
struct Bodies {
  Triangles triangles;
  /// For each triangle.
  std::vector<int> numbers;
  std::vector<bool> open;
  /// The pairs that cross or touch, the lesser first.
  std::set<std::pair<int, int>> crossing;

  explicit Bodies(Triangles given) : triangles(std::move(given)) {
    const Edges edges(triangles.corners);
    numbers = bodies_of(triangles, edges);
    open.resize(std::ranges::max(numbers) + 1);
    if (count() > max_bodies) {
      throw geometry::SurfaceError(
          fmt::format("there are more than the {} separate surfaces allowed: one is", max_bodies),
          triangles.nodes[triangles.corners.back()[0]]);
    }
    for (const Edges::Edge edge : edges) {
      if (edge.size() == 1) open[numbers[edge[0].triangle]] = true;
    }
  }

  [[nodiscard]] int count() const { return static_cast<int>(open.size()); }

  /// Throws SurfaceError where one crosses itself.
  void find_crossings() {
    geometry::find_crossings(triangles, [&](int a, int b) {
      if (numbers[a] == numbers[b]) throw geometry::crossing_of(triangles[a], triangles[b]);
      crossing.insert(std::minmax(numbers[a], numbers[b]));
    });
  }
};

Triangles mended(std::span<const StlTriangle> given, std::vector<std::string>& notes) {
  Triangles triangles = joined(given);
  mend(triangles, notes);
  if (triangles.corners.empty())
    throw geometry::SurfaceError("no triangle has an area", given[0][0]);
  return triangles;
}

/// Each run of triangles that closes gets nodes of its own. That parts the bodies of an assembly,
/// where they rest on each other and share vertices.
Triangles mended_by_runs(std::span<const StlTriangle> given, std::vector<std::string>& notes) {
  const Triangles all = joined(given);
  Triangles made;
  std::set<std::pair<int, int>> odd;
  for (int first = 0, t = 0; t < all.size(); ++t) {
    for (int k = 0; k < 3; ++k) {
      const std::pair<int, int> edge = std::minmax(all.corners[t][k], all.corners[t][(k + 1) % 3]);
      if (edge.first != edge.second && odd.erase(edge) == 0) odd.insert(edge);
    }
    if ((!odd.empty() || t - first < 3) && t + 1 < all.size()) continue;
    const Triangles run = mended(given.subspan(first, t + 1 - first), notes);
    const int offset = static_cast<int>(made.nodes.size());
    made.nodes.insert(made.nodes.end(), run.nodes.begin(), run.nodes.end());
    for (const auto [a, b, c] : run.corners)
      made.corners.push_back({a + offset, b + offset, c + offset});
    first = t + 1;
  }
  return made;
}

Bodies find_bodies(std::span<const StlTriangle> given, std::vector<std::string>& notes) {
  const std::size_t before = notes.size();
  Bodies bodies(mended(given, notes));
  try {
    bodies.find_crossings();
  } catch (const geometry::SurfaceError&) {
    notes.resize(before);
    bodies = Bodies(mended_by_runs(given, notes));
    bodies.find_crossings();
    std::map<std::array<double, 3>, int> owners;
    for (int t = 0; t < bodies.triangles.size(); ++t) {
      for (const auto [x, y, z] : bodies.triangles[t].corners) {
        const int owner = owners.try_emplace({x, y, z}, bodies.numbers[t]).first->second;
        if (owner != bodies.numbers[t])
          bodies.crossing.insert(std::minmax(owner, bodies.numbers[t]));
      }
    }
  }
  return bodies;
}

/// For each body, itself; but for a cavity, the body that it is in.
std::vector<int> hosts_of(const Bodies& bodies) {
  const geometry::Box3Tree tree = tree_of(bodies.triangles);
  const geometry::Box3 whole = bodies.triangles.bounds();
  std::vector<geometry::Box3> boxes(bodies.count());
  std::vector<int> starts(bodies.count());
  for (int t = 0; t < bodies.triangles.size(); ++t) {
    boxes[bodies.numbers[t]].add(bodies.triangles[t].bounds());
    starts[bodies.numbers[t]] = t;
  }
  const auto size = [&](int body) { return boxes[body].diagonal(); };
  std::vector<int> hosts(bodies.count());
  std::iota(hosts.begin(), hosts.end(), 0);
  std::vector<int> order = hosts;
  std::ranges::stable_sort(order, std::greater(), size);
  for (const int body : order) {
    if (bodies.open[body]) continue;
    std::set<int> round;
    cast_from(starts[body], bodies.triangles, tree, whole, [&](int t) {
      const int other = bodies.numbers[t];
      const bool apart = other != body && !bodies.crossing.contains(std::minmax(body, other));
      if (apart && !bodies.open[other] && round.erase(other) == 0) round.insert(other);
    });
    if (round.empty()) continue;
    if (const int next = std::ranges::min(round, {}, size); hosts[next] == next) hosts[body] = next;
  }
  return hosts;
}

/// One for the closed bodies and one for the open; or if some of a kind meet, one for each of
/// those.
std::vector<Stl::Part> parts_of(const Bodies& bodies) {
  std::array<bool, 2> meeting{};
  for (const auto& [a, b] : bodies.crossing) {
    if (bodies.open[a] == bodies.open[b]) meeting[bodies.open[a] ? 1 : 0] = true;
  }
  const std::vector<int> hosts = hosts_of(bodies);
  std::map<std::pair<bool, int>, std::vector<StlTriangle>> sorted;
  for (int t = 0; t < bodies.triangles.size(); ++t) {
    const bool open = bodies.open[bodies.numbers[t]];
    sorted[{open, meeting[open ? 1 : 0] ? hosts[bodies.numbers[t]] : 0}].push_back(
        bodies.triangles[t].corners);
  }
  std::vector<Stl::Part> parts;
  parts.reserve(sorted.size());
  for (const auto& [key, triangles] : sorted) parts.push_back({joined(triangles), key.first});
  return parts;
}

std::optional<Stl::Gap> gap_in(const Bodies& bodies) {
  const Triangles& triangles = bodies.triangles;
  std::vector<Edges::Side> loose;
  DisjointSets rims(static_cast<int>(triangles.nodes.size()));
  for (const Edges::Edge edge : Edges(triangles.corners)) {
    if (edge.size() > 1) continue;
    loose.push_back(edge[0]);
    rims.join(edge[0].nodes[0], edge[0].nodes[1]);
  }
  // Each rim's area is that of a fan from one of its nodes.
  std::vector<double> openings(bodies.count());
  for (const Edges::Side& side : loose) {
    const auto [a, b] = side.nodes;
    openings[bodies.numbers[side.triangle]] += geometry::Triangle{
        {triangles.nodes[rims.find(a)], triangles.nodes[a],
         triangles.nodes[b]}}.area();
  }
  std::vector<double> areas(bodies.count());
  for (int t = 0; t < triangles.size(); ++t) areas[bodies.numbers[t]] += triangles[t].area();
  if (loose.empty()) return std::nullopt;
  const auto share = [&](const Edges::Side& side) {
    return openings[bodies.numbers[side.triangle]] / areas[bodies.numbers[side.triangle]];
  };
  const Edges::Side least = std::ranges::min(loose, {}, share);
  return Stl::Gap{triangles[least.triangle].side(least.k).at(0.5), share(least) < largest_holes};
}

}  // namespace

Stl parse_stl(const std::string& name, std::string_view bytes) {
  Stl stl;
  const std::vector<StlTriangle> given = read_stl_triangles(name, bytes, stl.notes);
  try {
    const Bodies bodies = find_bodies(given, stl.notes);
    stl.parts = parts_of(bodies);
    stl.gap = gap_in(bodies);
  } catch (const geometry::SurfaceError& error) {
    throw Mistake(name, fmt::format("{} near {}", error.what(), in_brackets(error.where())));
  }
  if (stl.notes.size() > most_notes) {
    const std::size_t more = stl.notes.size() - most_notes;
    stl.notes.resize(most_notes);
    stl.notes.push_back(fmt::format("{} more such repairs were made", more));
  }
  return stl;
}

}  // namespace denkai::client
