#include "core/post/slice.h"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

namespace denkai::post {
namespace {

/// Barycentric.
using Weights = std::array<double, 4>;
/// Four of a tetrahedron's nodes, by their places in its list, in positive order.
using Piece = std::array<int, 4>;

constexpr std::array<Piece, 1> whole{{{0, 1, 2, 3}}};
constexpr std::array<Piece, 8> eighths{{{0, 4, 6, 7},
                                        {4, 1, 5, 8},
                                        {6, 5, 2, 9},
                                        {7, 8, 9, 3},
                                        {6, 8, 4, 5},
                                        {6, 8, 5, 9},
                                        {6, 8, 9, 7},
                                        {6, 8, 7, 4}}};

Weights mix(const Weights& a, const Weights& b, double t) {
  Weights mixed;
  for (int k = 0; k < 4; ++k) mixed[k] = (1 - t) * a[k] + t * b[k];
  return mixed;
}

Weights weights_of(int place) {
  Weights weights{};
  if (place < 4) {
    weights[place] = 1;
  } else {
    for (const int corner : geometry::edge_corners[place - 4]) weights[corner] = 0.5;
  }
  return weights;
}

class Slicer {
 public:
  Slicer(const Volume& volume, std::span<const SurfaceFacet> surface, Plane plane)
      : volume_(volume), surface_(surface), plane_(plane) {
    // A hair aside, no node lies in the plane.
    const Box3& box = volume.bounds();
    const double hair = 1e-9 * box.diagonal() + 1e-14 * std::abs(plane.position);
    plane_.position += plane.position > box.center()[plane.axis] + hair ? -hair : hair;

    *slice_.field.mutable_regions() = volume.source().regions();
    for (const std::string name :
         {"potential", "field", "flux_density", "field_across", "flux_density_across"}) {
      v1::NodeValues& quantity = *slice_.field.add_quantities();
      quantity.set_name(name);
      quantity.set_components(name == "field" || name == "flux_density" ? 2 : 1);
    }
  }

  Slice run() && {
    const auto pieces = volume_.degree() == 1 ? std::span<const Piece>(whole) : eighths;
    for (int t = 0; t < volume_.size(); ++t) {
      for (const Piece& piece : pieces) cut(t, piece);
    }
    return std::move(slice_);
  }

 private:
  struct Point {
    Vec3 position;
    double potential = 0;
    Vec3 field;
    Vec3 flux_density;
  };

  struct Crossing {
    Weights weights{};
    unsigned vertex = 0;
  };

  [[nodiscard]] double height(int t, int place) const {
    return volume_.position(volume_.nodes(t)[place])[plane_.axis] - plane_.position;
  }

  [[nodiscard]] Point point_at(int t, const Weights& w) const {
    const std::span<const unsigned> nodes = volume_.nodes(t);
    // From the first node, so that a small tetrahedron keeps its digits.
    const Vec3 origin = volume_.position(nodes[0]);
    const double base = volume_.potential(nodes[0]);
    Point sum;
    const auto add = [&](unsigned node, double weight) {
      sum.position += weight * (volume_.position(node) - origin);
      sum.potential += weight * (volume_.potential(node) - base);
      sum.field += weight * volume_.field(node);
      sum.flux_density += weight * volume_.flux_density(node);
    };
    for (int k = 0; k < 4; ++k) add(nodes[k], volume_.degree() == 1 ? w[k] : w[k] * (2 * w[k] - 1));
    for (int edge = 0; edge < std::ssize(nodes) - 4; ++edge) {
      const auto [a, b] = geometry::edge_corners[edge];
      add(nodes[4 + edge], 4 * w[a] * w[b]);
    }
    sum.position += origin;
    // In a curved tetrahedron the point is a little off the plane.
    sum.potential += base + sum.field[plane_.axis] * (sum.position[plane_.axis] - plane_.position);
    if (volume_.magnetic()) sum.potential = norm(sum.flux_density);
    return sum;
  }

  void append(Vec3 vector, google::protobuf::RepeatedField<double>& numbers) const {
    for (const int axis : plane_.axes()) numbers.Add(vector[axis]);
  }

  Crossing crossing(int t, int below, int above) {
    const double part = height(t, below) / (height(t, below) - height(t, above));
    const Weights weights = mix(weights_of(below), weights_of(above), part);
    const std::uint64_t edge =
        std::uint64_t{volume_.nodes(t)[below]} << 32U | volume_.nodes(t)[above];
    const auto [entry, is_new] = vertices_.try_emplace(edge, vertices_.size());
    if (is_new) append(point_at(t, weights).position, *slice_.field.mutable_vertices());
    return {weights, entry->second};
  }

  void cut(int t, Piece piece) {
    const auto is_below = [&](int place) { return height(t, place) < 0; };
    const auto below = std::ranges::count_if(piece, is_below);
    if (below == 0 || below == 4) return;
    // Those below go first. Each swap turns the cut over, as does seeing (x, z) from +y.
    bool reversed = plane_.axis == 1;
    for (int next = 0, k = 0; k < 4; ++k) {
      if (!is_below(piece[k])) continue;
      reversed = reversed != (k != next);
      std::swap(piece[k], piece[next++]);
    }
    const auto [a, b, c, d] = piece;
    std::vector<Crossing> loop;
    if (below == 1) loop = {crossing(t, a, b), crossing(t, a, c), crossing(t, a, d)};
    if (below == 2) {
      loop = {crossing(t, a, c), crossing(t, a, d), crossing(t, b, d), crossing(t, b, c)};
    }
    if (below == 3) loop = {crossing(t, a, d), crossing(t, b, d), crossing(t, c, d)};
    if (reversed) std::ranges::reverse(loop);

    for (std::size_t k = 2; k < loop.size(); ++k) add_triangle(t, {loop[0], loop[k - 1], loop[k]});
    for (std::size_t k = 0; k < loop.size(); ++k) {
      add_outlines(t, loop[k].weights, loop[(k + 1) % loop.size()].weights);
    }
  }

  void add_triangle(int t, const std::array<Crossing, 3>& corners) {
    v1::Field& field = slice_.field;
    for (const Crossing& corner : corners) field.add_triangles(corner.vertex);
    field.add_triangle_regions(volume_.region(t));
    const int degree = volume_.degree();
    field.add_degrees(degree);
    const auto values = [&](int index) {
      return field.mutable_quantities(index)->mutable_values();
    };
    for (int j = 0; j <= degree; ++j) {
      for (int i = 0; i + j <= degree; ++i) {
        const Weights foot =
            mix(corners[0].weights, corners[1].weights, 1.0 * i / std::max(degree - j, 1));
        const Point point = point_at(t, mix(foot, corners[2].weights, 1.0 * j / degree));
        append(point.position, *field.mutable_nodes());
        values(0)->Add(point.potential);
        append(point.field, *values(1));
        append(point.flux_density, *values(2));
        values(3)->Add(point.field[plane_.axis]);
        values(4)->Add(point.flux_density[plane_.axis]);
      }
    }
  }

  void add_outlines(int t, const Weights& from, const Weights& to) {
    for (int k = 0; k < 4; ++k) {
      if (from[k] != 0 || to[k] != 0) continue;
      for (const SurfaceFacet& on :
           std::ranges::equal_range(surface_, 4 * t + k, {}, &SurfaceFacet::facet)) {
        const int chords = volume_.degree() == 1 ? 1 : 4;
        Slice::Outline& outline = slice_.outlines.emplace_back(Slice::Outline{on.boundary});
        for (int i = 0; i <= chords; ++i) {
          const Point point = point_at(t, mix(from, to, 1.0 * i / chords));
          outline.points.push_back(plane_.flatten(point.position));
        }
      }
    }
  }

  const Volume& volume_;
  std::span<const SurfaceFacet> surface_;
  Plane plane_;
  /// By the two nodes that each lies between.
  std::unordered_map<std::uint64_t, unsigned> vertices_;
  Slice slice_;
};

}  // namespace

Slice slice(const Volume& volume, std::span<const SurfaceFacet> surface, const Plane& plane) {
  return Slicer(volume, surface, plane).run();
}

}  // namespace denkai::post
