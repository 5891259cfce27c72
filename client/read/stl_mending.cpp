#include "client/read/stl_mending.h"

#include <fmt/core.h>

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "core/disjoint_sets.h"
#include "core/geometry/box3_tree.h"
#include "core/geometry/faceting.h"

namespace denkai::client {
namespace {

using geometry::Box3;
using geometry::Box3Tree;
using geometry::Edges;
using geometry::Triangles;
using geometry::Vec3;
using Corners = std::array<int, 3>;

/// Of the size.
constexpr double widest_crack = 1e-5;
constexpr int most_passes = 4;
constexpr double most_comparisons = 1e8;

/// One kind of repair.
struct Tally {
  int count = 0;
  Vec3 first;

  void add(Vec3 where) {
    if (count++ == 0) first = where;
  }
  void report(std::string_view what, std::vector<std::string>& notes) const {
    if (count == 0) return;
    notes.push_back(fmt::format("{}: {}, {}at {}", what, count, count > 1 ? "the first " : "",
                                in_brackets(first)));
  }
};

class Mender {
 public:
  explicit Mender(Triangles& triangles)
      : triangles_(triangles),
        nodes_(triangles.nodes),
        least_width_(geometry::rounding_within(triangles.bounds()) / 2),
        crack_(std::max(2 * least_width_, widest_crack * triangles.bounds().diagonal())) {}

  void run(std::vector<std::string>& notes) {
    drop_slivers();
    drop_doubles();
    weld();
    drop_slivers();
    drop_doubles();
    for (int pass = 0; pass < most_passes && split_at_nodes(); ++pass) {
      drop_slivers();
      drop_doubles();
    }
    welds_.report("vertices were joined to others that they nearly met", notes);
    slivers_.report("triangles of no area were dropped", notes);
    doubles_.report("doubled triangles were dropped", notes);
    splits_.report("edges were divided at vertices that lay on them", notes);
  }

 private:
  /// The nodes on edges that have one triangle.
  [[nodiscard]] std::set<int> loose_nodes() const {
    std::set<int> loose;
    for (const Edges::Edge edge : Edges(triangles_.corners)) {
      if (edge.size() == 1) loose.insert(edge[0].nodes.begin(), edge[0].nodes.end());
    }
    return loose;
  }

  [[nodiscard]] Box3Tree tree_of(const std::set<int>& nodes) const {
    std::vector<Box3Tree::Item> items;
    items.reserve(nodes.size());
    for (const int node : nodes) items.push_back({{nodes_[node], nodes_[node]}, 0, node});
    return Box3Tree(std::move(items));
  }

  void count_comparison(Vec3 where) {
    if (++comparisons_ > most_comparisons) {
      throw geometry::SurfaceError("too many loose edges lie together", where);
    }
  }

  void weld() {
    const std::set<int> loose = loose_nodes();
    const Box3Tree tree = tree_of(loose);
    std::vector<int> onto(nodes_.size());
    std::iota(onto.begin(), onto.end(), 0);
    for (const int node : loose) {
      if (onto[node] != node) continue;
      const Vec3 p = nodes_[node];
      tree.find(Box3{p, p}.grown(crack_), [&](int other) {
        count_comparison(p);
        if (other <= node || onto[other] != other || distance(p, nodes_[other]) > crack_)
          return false;
        onto[other] = node;
        // Mere rounding is not worth a word.
        if (distance(p, nodes_[other]) > least_width_) welds_.add(p);
        return false;
      });
    }
    for (Corners& corners : triangles_.corners) {
      for (int& node : corners) node = onto[node];
    }
  }

  void drop_slivers() {
    std::erase_if(triangles_.corners, [&](const Corners& own) {
      if (geometry::Triangle{{nodes_[own[0]], nodes_[own[1]], nodes_[own[2]]}}.width() >
          least_width_) {
        return false;
      }
      slivers_.add(nodes_[own[0]]);
      return true;
    });
  }

  /// Two that face each other between closed bodies are a wall within their union, and both go.
  void drop_doubles() {
    // For each triangle that stays: how many of its copies face as it does, less the others.
    std::vector<int> balances;
    std::map<Corners, int> places;
    std::vector<Corners> kept;
    for (const Corners& corners : triangles_.corners) {
      Corners key = corners;
      std::ranges::sort(key);
      const auto [entry, is_new] = places.try_emplace(key, kept.size());
      if (is_new) {
        kept.push_back(corners);
        balances.push_back(0);
      } else {
        doubles_.add(nodes_[corners[0]]);
      }
      const Corners& first = kept[entry->second];
      const auto k = std::ranges::find(corners, first[0]) - corners.begin();
      balances[entry->second] += corners[(k + 1) % 3] == first[1] ? 1 : -1;
    }
    const std::vector<bool> walls = walls_among(kept, balances);
    triangles_.corners.clear();
    for (std::size_t t = 0; t < kept.size(); ++t) {
      if (!walls[t]) triangles_.corners.push_back(kept[t]);
    }
  }

  /// Those that were given both ways round, in stretches that end only where two others meet.
  [[nodiscard]] static std::vector<bool> walls_among(const std::vector<Corners>& kept,
                                                     const std::vector<int>& balances) {
    std::vector<bool> walls(kept.size());
    if (std::ranges::count(balances, 0) == 0) return walls;
    const Edges edges(kept);
    const auto is_twofold = [&](const Edges::Side& side) { return balances[side.triangle] == 0; };
    DisjointSets stretches(static_cast<int>(kept.size()));
    for (const Edges::Edge edge : edges) {
      if (edge.size() == 2 && std::ranges::all_of(edge, is_twofold)) {
        stretches.join(edge[0].triangle, edge[1].triangle);
      }
    }
    std::set<int> enclosed;
    std::set<int> needed;
    for (const Edges::Edge edge : edges) {
      const auto twofold = std::ranges::count_if(edge, is_twofold);
      const auto others = std::ssize(edge) - twofold;
      for (const Edges::Side& side : edge) {
        if (!is_twofold(side) || (others == 0 && twofold > 1)) continue;
        (others > 0 && others % 2 == 0 ? enclosed : needed).insert(stretches.find(side.triangle));
      }
    }
    for (int t = 0; t < std::ssize(kept); ++t) {
      walls[t] = enclosed.contains(stretches.find(t)) && !needed.contains(stretches.find(t));
    }
    return walls;
  }

  /// Divides one loose side of each triangle at the loose nodes on it. Says if there were any.
  bool split_at_nodes() {
    const Box3Tree tree = tree_of(loose_nodes());
    const int before = splits_.count;
    std::vector<bool> divided(triangles_.corners.size());
    for (const Edges::Edge edge : Edges(triangles_.corners)) {
      const int t = edge[0].triangle;
      if (edge.size() > 1 || divided[t]) continue;
      Corners corners = triangles_.corners[t];
      std::ranges::rotate(corners, corners.begin() + edge[0].k);
      const geometry::Parabola side{nodes_[corners[0]], nodes_[corners[1]]};
      std::set<std::pair<double, int>> found;
      tree.find(side.bounds().grown(crack_), [&](int node) {
        const Vec3 p = nodes_[node];
        count_comparison(p);
        if (std::ranges::count(corners, node) == 0 &&
            distance(p, side.nearest(p)) <= 2 * least_width_ &&
            dot(p - side.from, p - side.to) < 0) {
          found.emplace(distance(p, side.from), node);
        }
        return false;
      });
      for (const auto& [run, node] : found) {
        if (triangles_.corners.size() >= 2 * max_stl_triangles) break;
        triangles_.corners.push_back({std::exchange(corners[0], node), node, corners[2]});
        triangles_.corners[t] = corners;
        divided[t] = true;
        splits_.add(nodes_[node]);
      }
    }
    return splits_.count > before;
  }

  Triangles& triangles_;
  const std::vector<Vec3>& nodes_;
  double least_width_;
  double crack_;
  double comparisons_ = 0;
  Tally welds_;
  Tally slivers_;
  Tally doubles_;
  Tally splits_;
};

}  // namespace

Triangles joined(std::span<const StlTriangle> triangles) {
  Triangles made;
  std::map<std::array<double, 3>, int> numbers;
  for (const StlTriangle& triangle : triangles) {
    Corners& corners = made.corners.emplace_back();
    for (int k = 0; k < 3; ++k) {
      const Vec3 p = triangle[k];
      const auto [entry, is_new] = numbers.try_emplace({p.x, p.y, p.z}, numbers.size());
      if (is_new) made.nodes.push_back(p);
      corners[k] = entry->second;
    }
  }
  return made;
}

void mend(Triangles& triangles, std::vector<std::string>& notes) { Mender(triangles).run(notes); }

std::string in_brackets(Vec3 p) { return fmt::format("({:.7g}, {:.7g}, {:.7g})", p.x, p.y, p.z); }

}  // namespace denkai::client
