#include "core/post/faces.h"

#include <algorithm>
#include <utility>

#include "core/geometry/box3_tree.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {
namespace {

Faces::Node face_node(const Volume& volume, unsigned node, double surface_flux) {
  return {volume.position(node),
          {volume.potential(node), norm(volume.field(node)), norm(volume.flux_density(node)),
           surface_flux}};
}

Faces own_faces(const Volume& volume) {
  Faces faces;
  for (int node = 0; node < volume.node_count(); ++node) {
    faces.nodes.push_back(face_node(volume, node, volume.surface_flux(node)));
  }
  const std::vector<int> boundaries = triangle_boundaries(volume);
  for (int t = 0; t < volume.triangle_count(); ++t) {
    const Faces::Triangle triangle{volume.triangle(t), volume.triangle_region(t), boundaries[t]};
    if (norm(faces.area(triangle)) > 0) faces.triangles.push_back(triangle);
  }
  faces.drop_unused_nodes();
  return faces;
}

/// Gives a node of the tetrahedra one copy for each smooth face that it lies on.
class FacetFaces {
 public:
  explicit FacetFaces(const Volume& volume) : volume_(volume), copies_of_(volume.node_count()) {}

  void add(const SurfaceFacet& on) {
    constexpr std::array<std::array<int, 3>, 4> quarters{
        {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}}};
    const std::vector<unsigned> nodes = volume_.facet_nodes(on.facet);
    if (nodes.size() == 3) return add_piece(on, {nodes[0], nodes[1], nodes[2]});
    for (const auto [a, b, c] : quarters) add_piece(on, {nodes[a], nodes[b], nodes[c]});
  }

  Faces finish() && {
    for (const Copy& copy : copies_) {
      const double flux = dot(volume_.flux_density(copy.node), unit(copy.area));
      faces_.nodes.push_back(face_node(volume_, copy.node, flux));
    }
    mend_rims();
    return std::move(faces_);
  }

 private:
  struct Copy {
    unsigned node = 0;
    int boundary = -1;
    /// The sum over its triangles.
    Vec3 area;
  };

  void add_piece(const SurfaceFacet& on, std::array<unsigned, 3> nodes) {
    const Vec3 first = volume_.position(nodes[0]);
    const Vec3 area = cross(volume_.position(nodes[1]) - first, volume_.position(nodes[2]) - first);
    if (norm(area) == 0) return;
    for (unsigned& node : nodes) node = copy_for(node, on.boundary, area);
    faces_.triangles.push_back({nodes, volume_.region(on.facet / 4), on.boundary});
  }

  unsigned copy_for(unsigned node, int boundary, Vec3 area) {
    for (const unsigned number : copies_of_[node]) {
      Copy& copy = copies_[number];
      if (copy.boundary != boundary || dot(unit(copy.area), unit(area)) < sharp_cosine) continue;
      copy.area += area;
      return number;
    }
    copies_.push_back({node, boundary, area});
    return copies_of_[node].emplace_back(copies_.size() - 1);
  }

  [[nodiscard]] bool is_on_rim(unsigned number) const {
    return std::ranges::any_of(copies_of_[copies_[number].node], [&](unsigned other) {
      return dot(unit(copies_[number].area), unit(copies_[other].area)) < -sharp_cosine;
    });
  }

  /// On a sheet's rim, the vector is a mean over both faces. Each takes its neighbours' flux.
  void mend_rims() {
    std::vector<std::pair<double, int>> sums(copies_.size());
    for (const Faces::Triangle& triangle : faces_.triangles) {
      for (const unsigned node : triangle.nodes) {
        if (!is_on_rim(node)) continue;
        for (const unsigned other : triangle.nodes) {
          if (is_on_rim(other)) continue;
          sums[node].first += faces_.nodes[other].values[Faces::surface_flux];
          ++sums[node].second;
        }
      }
    }
    for (std::size_t node = 0; node < sums.size(); ++node) {
      const auto [sum, count] = sums[node];
      if (count > 0) faces_.nodes[node].values[Faces::surface_flux] = sum / count;
    }
  }

  const Volume& volume_;
  std::vector<Copy> copies_;
  std::vector<std::vector<unsigned>> copies_of_;
  Faces faces_;
};

geometry::Box3Tree tree_of(const Faces& faces) {
  std::vector<geometry::Box3Tree::Item> items(faces.triangles.size());
  for (int t = 0; t < std::ssize(items); ++t) {
    items[t].index = t;
    for (int k = 0; k < 3; ++k) items[t].box.add(faces.corner(faces.triangles[t], k));
  }
  return geometry::Box3Tree(std::move(items));
}

/// Whether the face goes on smoothly beyond the side that leaves corner k. Where chords of unlike
/// lengths meet, it does so only after a gap.
bool goes_on(const Faces& faces, const geometry::Box3Tree& tree, const Faces::Triangle& own,
             int k) {
  const Vec3 along = faces.corner(own, (k + 1) % 3) - faces.corner(own, k);
  const Vec3 normal = unit(faces.area(own));
  const double reach = 0.2 * norm(along);
  return std::ranges::any_of(std::array{1e-6, 1e-3, 0.015, 0.06}, [&](double gap) {
    const Vec3 beyond = faces.corner(own, k) + 0.45 * along + gap * cross(along, normal);
    Box3 box;
    for (const double way : {-reach, reach}) box.add(beyond + way * normal);
    return tree.find(box, [&](int t) {
      const Faces::Triangle& other = faces.triangles[t];
      if (!other.is_like(own)) return false;
      const Vec3 facing = unit(faces.area(other));
      return dot(facing, normal) > sharp_cosine &&
             std::abs(dot(facing, beyond - faces.corner(other, 0))) < reach &&
             std::ranges::min(faces.weights(other, beyond)) >= 0;
    });
  });
}

}  // namespace

std::array<double, 3> Faces::weights(const Triangle& triangle, Vec3 point) const {
  const Vec3 whole = area(triangle);
  const auto opposite = [&](int a, int b) {
    const Vec3 start = corner(triangle, a);
    return dot(cross(corner(triangle, b) - start, point - start), whole) / (2 * dot(whole, whole));
  };
  return {opposite(1, 2), opposite(2, 0), opposite(0, 1)};
}

void Faces::drop_unused_nodes() {
  std::vector<bool> used(nodes.size());
  for (const Triangle& triangle : triangles) {
    for (const unsigned node : triangle.nodes) used[node] = true;
  }
  std::vector<unsigned> numbers(nodes.size());
  unsigned count = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (used[node]) nodes[numbers[node] = count++] = nodes[node];
  }
  nodes.resize(count);
  for (Triangle& triangle : triangles) {
    for (unsigned& node : triangle.nodes) node = numbers[node];
  }
}

Faces faces_of(const Volume& volume, std::span<const SurfaceFacet> surface) {
  if (volume.triangle_count() > 0) return own_faces(volume);
  FacetFaces faces(volume);
  for (const SurfaceFacet& on : surface) faces.add(on);
  return std::move(faces).finish();
}

std::vector<unsigned> outline_of(const Faces& faces) {
  std::vector<std::pair<unsigned, unsigned>> sides;
  for (const auto& [nodes, region, boundary] : faces.triangles) {
    for (int k = 0; k < 3; ++k) sides.emplace_back(nodes[k], nodes[(k + 1) % 3]);
  }
  std::ranges::sort(sides);
  const geometry::Box3Tree tree = tree_of(faces);
  std::vector<unsigned> ends;
  for (const Faces::Triangle& triangle : faces.triangles) {
    for (int k = 0; k < 3; ++k) {
      const unsigned from = triangle.nodes[k];
      const unsigned to = triangle.nodes[(k + 1) % 3];
      if (std::ranges::binary_search(sides, std::pair(to, from))) continue;
      if (!goes_on(faces, tree, triangle, k)) ends.insert(ends.end(), {from, to});
    }
  }
  return ends;
}

}  // namespace denkai::post
