#include "core/post/coarsening.h"

#include <algorithm>

#include "core/disjoint_sets.h"

namespace denkai::post {
namespace {

/// How a node's surface bends there.
struct Feature {
  enum Kind { inner, smooth, edge, corner };

  Kind kind = inner;
  Vec3 normal;
  /// Along a sharp edge.
  Vec3 along;
  int boundary = -1;

  void add(Vec3 other, int other_boundary) {
    if (kind == inner) *this = {smooth, other, {}, other_boundary};
    if (std::abs(dot(along, other)) > 0.4) kind = corner;
    const Vec3 meeting = cross(normal, other);
    if (along == Vec3{} && norm(meeting) > 0.5) along = unit(meeting);
    if (dot(normal, other) < 0.85 || other_boundary != boundary) kind = std::max(kind, edge);
  }
};

class Coarsener {
 public:
  Coarsener(const Volume& volume, std::span<const SurfaceFacet> surface, int group_size)
      : volume_(volume),
        surface_(surface),
        group_size_(group_size),
        groups_(volume.node_count(), -1),
        features_(volume.node_count()),
        clusters_(volume.node_count()),
        places_(volume.node_count()) {}

  v1::Field run() && {
    std::vector<bool> is_corner(volume_.node_count());
    for (int t = 0; t < volume_.size(); ++t) {
      for (const unsigned node : volume_.nodes(t).first(4)) is_corner[node] = true;
    }
    for (int node = 0; node < volume_.node_count(); ++node) {
      if (is_corner[node]) corners_.push_back(node);
    }
    std::vector<int> order = corners_;
    divide(order);
    join_on_surface();
    join_inside();
    add_elements(add_nodes());
    return std::move(coarse_);
  }

 private:
  /// Halves space until each part is small enough, so that a graded mesh stays graded.
  void divide(std::span<int> nodes) {
    Box3 box;
    for (const int node : nodes) box.add(volume_.position(node));
    const Vec3 size = box.high - box.low;
    const int axis = std::ranges::max({0, 1, 2}, {}, [&](int k) { return size[k]; });
    const auto upper = std::ranges::partition(
        nodes, [&](int node) { return volume_.position(node)[axis] < box.center()[axis]; });
    if (std::ssize(nodes) > group_size_ && upper.size() < nodes.size()) {
      divide(nodes.first(nodes.size() - upper.size()));
      return divide(nodes.last(upper.size()));
    }
    for (const int node : nodes) groups_[node] = static_cast<int>(centers_.size());
    centers_.push_back(box.center());
  }

  void join_on_surface() {
    for (const auto [facet, boundary] : surface_) {
      const std::vector<unsigned> nodes = volume_.facet_nodes(facet);
      const Vec3 origin = volume_.position(nodes[0]);
      const Vec3 normal =
          unit(cross(volume_.position(nodes[1]) - origin, volume_.position(nodes[2]) - origin));
      for (int k = 0; k < 3; ++k) {
        const auto a = static_cast<int>(nodes[k]);
        const auto b = static_cast<int>(nodes[(k + 1) % 3]);
        features_[a].add(normal, boundary);
        if (groups_[a] != groups_[b]) continue;
        clusters_.join(a, b);
        places_.join(a, b);
      }
    }
    const std::vector<unsigned> twins = weld(volume_, surface_);
    for (const int node : corners_) places_.join(node, static_cast<int>(twins[node]));
  }

  [[nodiscard]] bool is_inner(int node) const { return features_[node].kind == Feature::inner; }

  /// A node on a surface stands for any cluster that has one, and two such are never joined.
  void join_inside() {
    for (int t = 0; t < volume_.size(); ++t) {
      for (const auto [from, to] : geometry::edge_corners) {
        const auto a = static_cast<int>(volume_.nodes(t)[from]);
        const auto b = static_cast<int>(volume_.nodes(t)[to]);
        if (groups_[a] != groups_[b]) continue;
        if (is_inner(clusters_.find(a))) {
          clusters_.join(a, b);
        } else if (is_inner(clusters_.find(b))) {
          clusters_.join(b, a);
        }
      }
    }
  }

  /// For the node that stands for each set, its member of the least cost.
  template <class Cost>
  std::vector<int> choose(DisjointSets& sets, const Cost& cost) const {
    std::vector<int> chosen(volume_.node_count(), -1);
    for (const int node : corners_) {
      int& best = chosen[sets.find(node)];
      if (best < 0 || cost(node) < cost(best)) best = node;
    }
    return chosen;
  }

  /// Returns the number of the node that each corner has become.
  std::vector<unsigned> add_nodes() {
    const auto prominence = [&](int node) {
      return std::pair(-features_[node].kind,
                       distance(volume_.position(node), centers_[groups_[node]]));
    };
    const std::vector<int> landmarks = choose(places_, prominence);
    const auto place_of = [&](int root) { return volume_.position(landmarks[places_.find(root)]); };
    const std::vector<int> donors = choose(clusters_, [&](int node) {
      const int root = clusters_.find(node);
      return is_inner(root) ? prominence(node).second
                            : distance(volume_.position(node), place_of(root));
    });

    const v1::Field& fine = volume_.source();
    for (const v1::NodeValues& quantity : fine.quantities()) {
      coarse_.add_quantities()->set_name(quantity.name());
      coarse_.mutable_quantities()->rbegin()->set_components(quantity.components());
    }
    std::vector<unsigned> numbers(volume_.node_count());
    for (const int root : corners_) {
      const int donor = donors[root];
      if (donor < 0) continue;
      numbers[root] = coarse_.nodes_size() / 3;
      const Vec3 place = is_inner(root) ? volume_.position(donor) : place_of(root);
      for (int axis = 0; axis < 3; ++axis) coarse_.add_nodes(place[axis]);
      for (int q = 0; q < fine.quantities_size(); ++q) {
        const auto count = static_cast<int>(fine.quantities(q).components());
        for (int k = 0; k < count; ++k) {
          coarse_.mutable_quantities(q)->add_values(fine.quantities(q).values(count * donor + k));
        }
      }
    }
    for (const int node : corners_) numbers[node] = numbers[clusters_.find(node)];
    return numbers;
  }

  void add_elements(const std::vector<unsigned>& numbers) {
    const auto add_if_whole = [&](std::span<const unsigned> corners, auto& list) {
      for (std::size_t i = 0; i < corners.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
          if (numbers[corners[i]] == numbers[corners[j]]) return false;
        }
      }
      for (const unsigned node : corners) list.Add(numbers[node]);
      return true;
    };
    const v1::Field& fine = volume_.source();
    coarse_.set_space(fine.space());
    coarse_.set_physics(fine.physics());
    *coarse_.mutable_regions() = fine.regions();
    v1::Tetrahedra& tetrahedra = *coarse_.mutable_tetrahedra();
    tetrahedra.set_degree(1);
    for (int t = 0; t < volume_.size(); ++t) {
      if (add_if_whole(volume_.nodes(t).first(4), *tetrahedra.mutable_nodes())) {
        tetrahedra.add_regions(volume_.region(t));
      }
    }
    for (const v1::Boundary& given : fine.boundaries()) {
      v1::Boundary& boundary = *coarse_.add_boundaries();
      boundary.set_name(given.name());
      for (int i = 0; i < given.triangles_size(); i += 3) {
        add_if_whole({given.triangles().data() + i, 3}, *boundary.mutable_triangles());
      }
    }
  }

  const Volume& volume_;
  std::span<const SurfaceFacet> surface_;
  int group_size_;
  std::vector<int> corners_;
  /// Of each corner, an index into `centers_`.
  std::vector<int> groups_;
  std::vector<Vec3> centers_;
  std::vector<Feature> features_;
  /// The corners that become one node; and those on surfaces that go to one place.
  DisjointSets clusters_;
  DisjointSets places_;
  v1::Field coarse_;
};

}  // namespace

v1::Field coarsen(const Volume& volume, std::span<const SurfaceFacet> surface, int group_size) {
  return Coarsener(volume, surface, group_size).run();
}

}  // namespace denkai::post
