#include "core/geometry/faceting.h"

#include <numeric>
#include <tuple>

#include "core/geometry/bodies.h"
#include "core/geometry/polyhedron.h"

namespace denkai::geometry {
namespace {

/// Of the size: what is left of a plane's exactness, in full precision.
constexpr double exactness = 2e-11;
/// In radians. Curved triangles that meet at more have a crease between them: within one face, and
/// where no faces are given. Flat ones that meet at less may be facets of a curved surface.
constexpr double crease_in_face = 0.5;
constexpr double crease_unaided = 0.1;
constexpr double shallow_kink = 0.45;
/// A patch that is so many times wider than the facets beside it is not one of them.
constexpr double wider_than_facets = 5;
constexpr int fewest_facets = 8;
constexpr std::size_t roughness_samples = 64;

Vec3 middle_of(const Triangles& triangles, Edges::Edge edge) {
  return triangles[edge[0].triangle].side(edge[0].k).at(0.5);
}

void check_triangles(const Triangles& triangles, double least_width) {
  std::vector<std::array<int, 3>> sorted = triangles.corners;
  for (int t = 0; t < triangles.size(); ++t) {
    const Triangle own = triangles[t];
    if (!(own.width() > least_width)) throw SurfaceError("a triangle has no area", own.corners[0]);
    for (const Triangle::Place& place :
         {Triangle::Place{0.9, 0.05, 0.05}, Triangle::Place{0.05, 0.9, 0.05},
          Triangle::Place{0.05, 0.05, 0.9}}) {
      if (!(dot(own.normal(place), own.vector_area()) > 0)) {
        throw SurfaceError("a curved triangle folds over", own.at(place));
      }
    }
    std::ranges::sort(sorted[t]);
  }
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw SurfaceError("a triangle is given twice", triangles.nodes[twice->front()]);
  }
}

/// Returns whether they are open.
bool check_edges(const Triangles& triangles, bool sheet, double exact) {
  const Edges edges(triangles.corners);
  const std::vector<int> bodies = bodies_of(triangles, edges);
  std::vector<bool> open(std::ranges::max(bodies) + 1, sheet);
  for (const Edges::Edge edge : edges) {
    if (edge.size() == 1) open[bodies[edge[0].triangle]] = true;
    for (const Edges::Side& side : edge) {
      if (distance(middle_of(triangles, {&side, 1}), middle_of(triangles, edge)) > 10 * exact) {
        throw SurfaceError("triangles curve apart along an edge", middle_of(triangles, edge));
      }
    }
  }
  for (const Edges::Edge edge : edges) {
    if (open[bodies[edge[0].triangle]] != open[0]) {
      throw SurfaceError("open and closed surfaces need a shape each, and both kinds are here: one",
                         middle_of(triangles, edge));
    }
    if (!open[0] && edge.size() % 2 == 1) {
      throw SurfaceError(std::to_string(edge.size()) + " triangles of a solid share an edge",
                         middle_of(triangles, edge));
    }
  }
  return open[0];
}

/// Gives nodes at one place one number.
void weld(Triangles& triangles) {
  const auto place = [&](int node) {
    const auto [x, y, z] = triangles.nodes[node];
    return std::tuple(x, y, z);
  };
  std::vector<int> order(triangles.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, place);
  std::vector<int> first(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    const bool again = k > 0 && place(order[k]) == place(order[k - 1]);
    first[order[k]] = again ? first[order[k - 1]] : order[k];
  }
  for (std::array<int, 3>& corners : triangles.corners) {
    for (int& node : corners) node = first[node];
  }
}

/// The mean plane of some triangles.
class Plane {
 public:
  void add(const Triangle& triangle) {
    const double area = norm(triangle.vector_area());
    area_ += area;
    vector_area_ += triangle.vector_area();
    const Vec3 middle = Triangle{triangle.corners}.at(Triangle::middle);
    center_ += area / area_ * (middle - center_);
  }

  [[nodiscard]] double area() const { return area_; }
  [[nodiscard]] Vec3 normal() const { return unit(vector_area_); }
  [[nodiscard]] double height_of(Vec3 p) const { return dot(p - center_, normal()); }
  [[nodiscard]] bool holds(const Triangle& triangle, double margin) const {
    return dot(unit(triangle.vector_area()), normal()) > 0.9 &&
           std::ranges::all_of(std::array{0, 1, 2}, [&](int k) {
             return std::abs(height_of(triangle.corners[k])) <= margin &&
                    std::abs(height_of(triangle.side(k).at(0.5))) <= margin;
           });
  }
  [[nodiscard]] Patch patch() const { return {.normal = normal(), .point = center_}; }

 private:
  double area_ = 0;
  Vec3 vector_area_;
  Vec3 center_;
};

/// Sorts triangles into patches.
class Grouper {
 public:
  Grouper(Triangles& triangles, double exact, double noise)
      : triangles_(triangles),
        exact_(exact),
        noise_(noise),
        neighbours_(triangles.size()),
        patch_of_(triangles.size(), -1),
        held_(triangles.nodes.size()) {
    const double crease = triangles.faces.empty() ? crease_unaided : crease_in_face;
    for (const Edges::Edge edge : Edges(triangles.corners)) {
      if (edge.size() != 2 || kink_at(triangles, edge) > crease) continue;
      const int a = edge[0].triangle;
      const int b = edge[1].triangle;
      if (triangles.face(a) != triangles.face(b)) continue;
      neighbours_[a].push_back(b);
      neighbours_[b].push_back(a);
    }
  }

  /// Returns each triangle's patch.
  std::vector<int> run(std::vector<Patch>& patches) && {
    add_curved(patches);
    for (const std::vector<int>& group : flat_groups()) {
      const Plane plane = plane_of(group);
      if (group.size() > 1 && flatten(group, plane)) add(group, plane.patch(), patches);
    }
    for (int t = 0; t < triangles_.size(); ++t) {
      if (patch_of_[t] < 0) add({t}, plane_of({t}).patch(), patches);
    }
    return std::move(patch_of_);
  }

 private:
  /// The directions in which a node may no longer move. They are orthonormal.
  using Held = std::vector<Vec3>;

  [[nodiscard]] Plane plane_of(const std::vector<int>& group) const {
    Plane plane;
    for (const int t : group) plane.add(triangles_[t]);
    return plane;
  }

  void add(const std::vector<int>& group, Patch patch, std::vector<Patch>& patches) {
    if (!triangles_.faces.empty()) patch.part = std::to_string(triangles_.faces[group[0]]);
    for (const int t : group) patch_of_[t] = static_cast<int>(patches.size());
    patches.push_back(std::move(patch));
  }

  template <class Admits>
  std::vector<int> grow(int seed, std::vector<bool>& taken, const Admits& admits) const {
    std::vector<int> group{seed};
    taken[seed] = true;
    for (std::size_t k = 0; k < group.size(); ++k) {
      for (const int next : neighbours_[group[k]]) {
        if (taken[next] || patch_of_[next] >= 0 || !admits(next)) continue;
        taken[next] = true;
        group.push_back(next);
      }
    }
    return group;
  }

  void add_curved(std::vector<Patch>& patches) {
    std::vector<bool> taken(triangles_.size());
    for (int seed = 0; seed < triangles_.size(); ++seed) {
      if (taken[seed] || triangles_[seed].straight()) continue;
      const std::vector<int> group = grow(seed, taken, [](int /*next*/) { return true; });
      const Plane plane = plane_of(group);
      const auto is_held = [&](int t) { return plane.holds(triangles_[t], exact_); };
      add(group, std::ranges::all_of(group, is_held) ? plane.patch() : Patch{.planar = false},
          patches);
    }
  }

  /// The largest first.
  [[nodiscard]] std::vector<std::vector<int>> flat_groups() const {
    std::vector<std::pair<double, int>> seeds;
    for (int t = 0; t < triangles_.size(); ++t) {
      if (patch_of_[t] < 0) seeds.emplace_back(-triangles_[t].width(), t);
    }
    std::ranges::sort(seeds);
    std::vector<bool> taken(triangles_.size());
    std::vector<std::pair<double, std::vector<int>>> found;
    for (const auto& [rank, seed] : seeds) {
      if (taken[seed]) continue;
      Plane plane = plane_of({seed});
      std::vector<int> group = grow(seed, taken, [&](int next) {
        if (!plane.holds(triangles_[next], noise_)) return false;
        plane.add(triangles_[next]);
        return true;
      });
      found.emplace_back(-plane.area(), std::move(group));
    }
    std::ranges::sort(found);
    std::vector<std::vector<int>> groups;
    groups.reserve(found.size());
    for (auto& [rank, group] : found) groups.push_back(std::move(group));
    return groups;
  }

  /// Moves a group's nodes onto its plane, if they can all stay on the planes that they have.
  bool flatten(const std::vector<int>& group, const Plane& plane) {
    struct Move {
      int node = 0;
      Vec3 to;
      Vec3 direction;
    };
    std::vector<int> nodes;
    for (const int t : group) std::ranges::copy(triangles_.corners[t], std::back_inserter(nodes));
    std::ranges::sort(nodes);
    nodes.erase(std::ranges::unique(nodes).begin(), nodes.end());
    std::vector<Move> moves;
    for (const int node : nodes) {
      Vec3 free = plane.normal();
      for (const Vec3 held : held_[node]) free -= dot(free, held) * held;
      const double slope = norm(free);
      const Vec3 p = triangles_.nodes[node];
      const double height = plane.height_of(p);
      const bool there = std::abs(height) <= 2 * exact_;
      if (!there &&
          (noise_ == exact_ || std::abs(height) > 2 * noise_ * std::min(1.0, 4 * slope))) {
        return false;
      }
      if (slope < 1e-9) continue;
      moves.push_back({node, there ? p : p - height / (slope * slope) * free, free / slope});
    }
    for (const auto& [node, to, direction] : moves) {
      triangles_.nodes[node] = to;
      held_[node].push_back(direction);
    }
    return true;
  }

  Triangles& triangles_;
  double exact_;
  double noise_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> patch_of_;
  std::vector<Held> held_;
};

/// An edge between two plane patches, at which the surface turns only a little.
struct Kink {
  std::array<int, 2> patches{};
  std::array<int, 2> triangles{};
  double angle = 0;
  double length = 0;
  bool is_ridge = false;
};

std::vector<Kink> kinks_of(const Triangles& triangles, const std::vector<int>& patch_of,
                           const std::vector<Patch>& patches) {
  std::vector<Kink> kinks;
  for (const Edges::Edge edge : Edges(triangles.corners)) {
    if (edge.size() != 2) continue;
    const int a = edge[0].triangle;
    const int b = edge[1].triangle;
    const Patch& first = patches[patch_of[a]];
    const Patch& second = patches[patch_of[b]];
    if (&first == &second || !first.planar || !second.planar) continue;
    const auto [from, to] = edge[0].nodes;
    const Kink kink{{patch_of[a], patch_of[b]},
                    {a, b},
                    angle_between(first.normal, second.normal),
                    distance(triangles.nodes[from], triangles.nodes[to]),
                    signed_kink_at(triangles, edge) > 0};
    if (kink.angle < shallow_kink && first.part == second.part) kinks.push_back(kink);
  }
  return kinks;
}

/// For each patch, twice its area over its perimeter.
std::vector<double> widths_of(const Triangles& triangles, const std::vector<int>& patch_of,
                              std::size_t count) {
  std::vector<double> widths(count);
  std::vector<double> perimeters(count);
  for (int t = 0; t < triangles.size(); ++t) widths[patch_of[t]] += 2 * triangles[t].area();
  for (const Edges::Edge edge : Edges(triangles.corners)) {
    if (edge.size() == 2 && patch_of[edge[0].triangle] == patch_of[edge[1].triangle]) continue;
    const auto [from, to] = edge[0].nodes;
    for (const Edges::Side& side : edge) {
      perimeters[patch_of[side.triangle]] += distance(triangles.nodes[from], triangles.nodes[to]);
    }
  }
  for (std::size_t patch = 0; patch < count; ++patch) widths[patch] /= perimeters[patch];
  return widths;
}

void mark_facets(const Triangles& triangles, const std::vector<int>& patch_of,
                 std::vector<Patch>& patches) {
  const std::vector<double> widths = widths_of(triangles, patch_of, patches.size());
  for (const Kink& kink : kinks_of(triangles, patch_of, patches)) {
    for (const int k : {0, 1}) {
      if (widths[kink.patches[k]] < wider_than_facets * widths[kink.patches[1 - k]]) {
        patches[kink.patches[k]].is_facet = true;
      }
    }
  }
}

Form form_of(Triangles triangles, std::vector<int> patch_of, std::vector<Patch> patches, bool sheet,
             double slack) {
  Form form{.sweep = Form::Sweep::faceted, .patches = std::move(patches), .slack = slack};
  form.polyhedron = std::make_shared<const Polyhedron>(std::move(triangles), std::move(patch_of),
                                                       form.patches, sheet);
  return form;
}

/// Facets that gentle kinks connect.
struct Stretch {
  int facets = 0;
  /// Over its kinks, the sums of the length times the angle: alone, and times the angle or the
  /// sagitta.
  double turn = 0;
  double angles = 0;
  double sagittas = 0;
  /// With valleys against ridges.
  double net_turn = 0;
  std::vector<int> triangles;

  [[nodiscard]] bool qualifies(const Triangles& all, const Smoothing& smoothing) const {
    if (facets < fewest_facets || angles > smoothing.kink * turn) return false;
    double area = 0;
    for (const int t : triangles) area += all[t].area();
    if (sagittas * std::abs(net_turn) / area / smoothing.share_of_radius > turn) return false;
    std::vector<double> allowed;
    for (std::size_t k = 0; k < triangles.size(); k += 1 + triangles.size() / roughness_samples) {
      allowed.push_back(smoothing.roughness(all[triangles[k]].at(Triangle::middle)));
    }
    std::ranges::sort(allowed);
    return sagittas <= allowed[allowed.size() / 4] * turn;
  }
};

}  // namespace

double rounding_within(const Box3& bounds) {
  double reach = 0;
  for (int axis = 0; axis < 3; ++axis) {
    reach = std::max({reach, std::abs(bounds.low[axis]), std::abs(bounds.high[axis])});
  }
  return std::min(2e-6 * reach, 1e-5 * bounds.diagonal() + 3e-7 * reach);
}

Form faceted(Triangles triangles, bool sheet, double rounding) {
  const Box3 bounds = triangles.bounds();
  const double exact = exactness * bounds.diagonal() + 1e-15 * norm(bounds.center());
  bool straight = true;
  for (int t = 0; t < std::ssize(triangles.bulges); ++t) {
    for (int k = 0; k < 3; ++k) {
      const auto [from, to, bulge] = triangles[t].side(k);
      if (norm(cross(bulge, to - from)) <= exact * distance(from, to)) triangles.bulges[t][k] = {};
    }
    straight = straight && triangles[t].straight();
  }
  if (straight) triangles.bulges.clear();
  weld(triangles);
  check_triangles(triangles, exact);
  const bool open = check_edges(triangles, sheet, exact);
  find_crossings(triangles, [&](int a, int b) { throw crossing_of(triangles[a], triangles[b]); });
  orient(triangles, open);
  std::vector<Patch> patches;
  std::vector<int> patch_of = Grouper(triangles, exact, std::max(rounding, exact)).run(patches);
  mark_facets(triangles, patch_of, patches);
  return form_of(std::move(triangles), std::move(patch_of), std::move(patches), open, rounding);
}

std::optional<Form> smoothed(const Form& form, const Smoothing& smoothing) {
  const Triangles& triangles = form.polyhedron->triangles();
  if (!triangles.bulges.empty()) return std::nullopt;
  const int count = static_cast<int>(form.patches.size());
  std::vector<int> patch_of(triangles.size());
  std::vector<bool> free(count);
  for (int patch = 0; patch < count; ++patch) free[patch] = form.patches[patch].is_facet;
  for (int t = 0; t < triangles.size(); ++t) {
    patch_of[t] = form.polyhedron->patch_of(t);
    if (smoothing.kept[t]) free[patch_of[t]] = false;
  }
  const std::vector<Kink> kinks = kinks_of(triangles, patch_of, form.patches);
  DisjointSets sets(count);
  for (const auto& [patches, beside, angle, length, is_ridge] : kinks) {
    if (free[patches[0]] && free[patches[1]] && angle <= 1.5 * smoothing.kink) {
      sets.join(patches[0], patches[1]);
    }
  }
  std::vector<Stretch> stretches(count);
  for (int patch = 0; patch < count; ++patch) ++stretches[sets.find(patch)].facets;
  for (int t = 0; t < triangles.size(); ++t) {
    stretches[sets.find(patch_of[t])].triangles.push_back(t);
  }
  for (const auto& [patches, beside, angle, length, is_ridge] : kinks) {
    if (sets.find(patches[0]) != sets.find(patches[1])) continue;
    Stretch& own = stretches[sets.find(patches[0])];
    own.turn += length * angle;
    own.net_turn += length * (is_ridge ? angle : -angle);
    own.angles += length * angle * angle;
    own.sagittas += angle * angle * (triangles[beside[0]].area() + triangles[beside[1]].area()) / 8;
  }
  std::vector<Patch> patches;
  std::vector<int> numbers(count, -1);
  for (int root = 0; root < count; ++root) {
    if (!stretches[root].qualifies(triangles, smoothing)) continue;
    numbers[root] = static_cast<int>(patches.size());
    patches.push_back({.part = form.patches[root].part, .planar = false});
  }
  if (patches.empty()) return std::nullopt;
  std::vector<int> renumbered(count);
  for (int patch = 0; patch < count; ++patch) {
    renumbered[patch] = numbers[sets.find(patch)];
    if (renumbered[patch] >= 0) continue;
    renumbered[patch] = static_cast<int>(patches.size());
    patches.push_back(form.patches[patch]);
  }
  for (int& patch : patch_of) patch = renumbered[patch];
  return form_of(triangles, std::move(patch_of), std::move(patches), form.polyhedron->is_sheet(),
                 form.slack);
}

Form blended(const Form& form, const std::set<std::string>& parts) {
  const Polyhedron& polyhedron = *form.polyhedron;
  DisjointSets sets(static_cast<int>(form.patches.size()));
  for (const Edges::Edge edge : Edges(polyhedron.triangles().corners)) {
    const int a = polyhedron.patch_of(edge.front().triangle);
    const int b = polyhedron.patch_of(edge.back().triangle);
    if (edge.size() == 2 && a != b && !(form.patches[a].planar && form.patches[b].planar) &&
        !parts.contains(form.patches[a].part) && !parts.contains(form.patches[b].part) &&
        kink_at(polyhedron.triangles(), edge) < crease_unaided / 4) {
      sets.join(a, b);
    }
  }
  const std::vector<int> numbers = numbered(sets, static_cast<int>(form.patches.size()));
  std::vector<Patch> patches;
  for (std::size_t old = 0; old < numbers.size(); ++old) {
    if (numbers[old] < std::ssize(patches)) {
      patches[numbers[old]] = {.planar = false};
    } else {
      patches.push_back(form.patches[old]);
      patches.back().roughness = 0;
    }
  }
  std::vector<int> patch_of(polyhedron.triangles().size());
  for (int t = 0; t < std::ssize(patch_of); ++t) patch_of[t] = numbers[polyhedron.patch_of(t)];
  return form_of(polyhedron.triangles(), std::move(patch_of), std::move(patches),
                 polyhedron.is_sheet(), form.slack);
}

}  // namespace denkai::geometry
