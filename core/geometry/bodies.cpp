#include "core/geometry/bodies.h"

#include <tuple>

namespace denkai::geometry {
namespace {

/// Of the size.
constexpr double crossing_margin = 1e-11;
constexpr double most_pairs = 2e8;

}  // namespace

std::vector<int> numbered(DisjointSets& sets, int size) {
  std::vector<int> of_root(size, -1);
  std::vector<int> numbers(size);
  for (int item = 0, count = 0; item < size; ++item) {
    int& own = of_root[sets.find(item)];
    if (own < 0) own = count++;
    numbers[item] = own;
  }
  return numbers;
}

Box3Tree tree_of(const Triangles& triangles) {
  std::vector<Box3Tree::Item> items;
  items.reserve(triangles.corners.size());
  for (int t = 0; t < triangles.size(); ++t) items.push_back({triangles[t].bounds(), 0, t});
  return Box3Tree(std::move(items));
}

std::vector<int> bodies_of(const Triangles& triangles, const Edges& edges) {
  DisjointSets sets(triangles.size());
  for (const Edges::Edge edge : edges) {
    for (const Edges::Side& side : edge) sets.join(side.triangle, edge[0].triangle);
  }
  return numbered(sets, triangles.size());
}

void find_crossings(const Triangles& triangles, const std::function<void(int, int)>& visit) {
  const Box3Tree tree = tree_of(triangles);
  const double margin = crossing_margin * triangles.bounds().diagonal();
  double pairs = 0;
  for (int t = 0; t < triangles.size(); ++t) {
    const Triangle own = triangles[t];
    tree.find(own.bounds().grown(margin), [&](int other) {
      if (other > t && meet(own, triangles[other], margin)) visit(t, other);
      ++pairs;
      return false;
    });
    if (pairs > most_pairs) {
      throw SurfaceError("too many long, thin triangles lie together", own.at(Triangle::middle));
    }
  }
}

SurfaceError crossing_of(const Triangle& a, const Triangle& b) {
  Vec3 p = a.at(Triangle::middle);
  for (int round = 0; round < 20; ++round) p = a.at(a.nearest(b.at(b.nearest(p))));
  return {"the surface crosses or touches itself", p};
}

/// It starts off every line of symmetry, and runs nearly along an axis, which keeps its box thin.
void cast_from(int start, const Triangles& triangles, const Box3Tree& tree, const Box3& bounds,
               const std::function<void(int)>& visit) {
  const Triangle first{triangles[start].corners};
  const Vec3 normal = first.vector_area();
  Vec3 along{1.31e-3, 1.09e-3, 0.83e-3};
  along[std::ranges::max({0, 1, 2}, {}, [&](int axis) { return std::abs(normal[axis]); })] = 1;
  const Vec3 from = first.at({0.3137, 0.2719, 0.4144});
  Box3 box{from, from};
  box.add(from + bounds.diagonal() * along);
  tree.find(box, [&](int t) {
    auto [a, b, c] = triangles[t].corners;
    std::tie(a, b, c) = std::tuple(a - from, b - from, c - from);
    const double sense = dot(a, cross(b - a, c - a));
    if (t != start && sense * dot(along, cross(a, b)) > 0 && sense * dot(along, cross(b, c)) > 0 &&
        sense * dot(along, cross(c, a)) > 0) {
      visit(t);
    }
    return false;
  });
}

void orient(Triangles& triangles, bool sheet) {
  DisjointSets sets(triangles.size());
  for (const Edges::Edge edge : Edges(triangles.corners)) {
    if (edge.size() != 2) continue;
    sets.join(edge[0].triangle, edge[1].triangle, edge[0].forward == edge[1].forward ? -1 : 1);
  }
  // At the triangle that stands for each piece: the area that faces as it does, less the rest.
  std::vector<double> votes(triangles.size());
  std::vector<int> widest(triangles.size(), -1);
  for (int t = 0; t < triangles.size(); ++t) {
    if (sets.odd(t)) throw SurfaceError("the surface has only one side", triangles[t].corners[0]);
    votes[sets.find(t)] += sets.sign(t) * triangles[t].area();
    int& own = widest[sets.find(t)];
    if (own < 0 || triangles[t].width() > triangles[own].width()) own = t;
  }
  if (!sheet) {
    const Box3Tree tree = tree_of(triangles);
    const Box3 bounds = triangles.bounds();
    for (const int t : widest) {
      if (t < 0) continue;
      const Vec3 normal = triangles[t].vector_area();
      double outward = std::ranges::max({normal.x, normal.y, normal.z}, {},
                                        [](double part) { return std::abs(part); });
      cast_from(t, triangles, tree, bounds, [&](int /*passed*/) { outward = -outward; });
      votes[sets.find(t)] = sets.sign(t) * outward;
    }
  }
  for (int t = 0; t < triangles.size(); ++t) {
    if ((votes[sets.find(t)] < 0) != (sets.sign(t) < 0)) triangles.turn_over(t);
  }
}

}  // namespace denkai::geometry
