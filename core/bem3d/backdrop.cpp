#include "core/bem3d/backdrop.h"

#include <algorithm>
#include <map>

#include "core/disjoint_sets.h"
#include "core/mesh3d/mesher.h"

namespace denkai::bem3d {
namespace {

using geometry::edge_corners;
using geometry::facet_corners;

constexpr double most_tetrahedra = 40'000;
/// Edges across the device.
constexpr double resolution = 10;

template <std::size_t size>
std::array<int, size> sorted(std::array<int, size> nodes) {
  std::ranges::sort(nodes);
  return nodes;
}

/// The corners that node m of a quadratic tetrahedron lies between.
std::array<int, 2> ends_of(int m) { return m < 4 ? std::array{m, m} : edge_corners[m - 4]; }

/// A facet that a node lies on, with its normal into the tetrahedron.
struct Wall {
  Vec3 center;
  Vec3 normal;
};

class Builder {
 public:
  Builder(const Boundary& boundary, const mesh3d::Mesh& straight)
      : boundary_(boundary),
        straight_(straight),
        count_(static_cast<int>(straight.tetrahedra.size())),
        nodes_(10 * count_),
        pieces_(count_),
        on_surface_(10 * count_) {
    for (int f = 0; const model3d::Facet& facet : straight.skin.facets()) {
      facets_[sorted(facet.nodes)] = f++;
    }
  }

  Backdrop::Mesh run() && {
    std::map<std::array<int, 3>, int> waiting;
    for (int side = 0; side < 4 * count_; ++side) {
      const std::array<int, 3> key = sorted(corners_of(side, straight_.tetrahedra[side / 4]));
      if (const auto found = facets_.find(key); found != facets_.end()) {
        mark(side, straight_.skin.facets()[found->second]);
      } else if (const auto [entry, is_new] = waiting.try_emplace(key, side); !is_new) {
        join(side, entry->second);
      }
    }
    std::vector<int> numbers(10 * count_, -1);
    for (int t = 0; t < count_; ++t) {
      std::array<int, 10> own{};
      for (int m = 0; m < 10; ++m) {
        int& number = numbers[nodes_.find(10 * t + m)];
        if (number < 0) number = add_node(t, m);
        own[m] = number;
      }
      mesh_.tetrahedra.emplace_back(own, straight_.regions[t]);
    }
    for (const auto& [side, face] : walls_) {
      mesh_.facets.emplace_back(corners_of(side, mesh_.tetrahedra[side / 4].first), face);
    }
    return std::move(mesh_);
  }

 private:
  template <class Nodes>
  static std::array<int, 3> corners_of(int side, const Nodes& nodes) {
    const auto [a, b, c] = facet_corners[side % 4];
    return {nodes[a], nodes[b], nodes[c]};
  }
  [[nodiscard]] std::array<int, 2> key_of(int t, int m) const {
    return sorted(
        std::array{straight_.tetrahedra[t][ends_of(m)[0]], straight_.tetrahedra[t][ends_of(m)[1]]});
  }
  [[nodiscard]] static bool lies_on(int side, int m) {
    return std::ranges::count(ends_of(m), side % 4) == 0;
  }
  [[nodiscard]] geometry::Tetrahedron shape(int t) const {
    const auto [a, b, c, d] = straight_.tetrahedra[t];
    return {{straight_.points[a], straight_.points[b], straight_.points[c], straight_.points[d]}};
  }

  void join(int side, int other) {
    pieces_.join(side / 4, other / 4);
    for (int m = 0; m < 100; ++m) {
      if (lies_on(side, m / 10) && key_of(side / 4, m / 10) == key_of(other / 4, m % 10)) {
        nodes_.join(10 * (side / 4) + m / 10, 10 * (other / 4) + m % 10);
      }
    }
  }

  /// The two meshes may number their panes differently.
  void mark(int side, const model3d::Facet& facet) {
    const model3d::Pane& pane = straight_.skin.panes()[facet.pane];
    const std::vector<model3d::Pane>& panes = boundary_.assembly().panes;
    const auto same = std::ranges::find_if(panes, [&](const model3d::Pane& own) {
      return own.sources == pane.sources && own.owners == pane.owners;
    });
    if (same == panes.end()) return;
    const bool behind = dot(shape(side / 4).center() - facet.center(), facet.vector_area()) < 0;
    const int face = geometry::face_of(static_cast<int>(same - panes.begin()), behind ? 1 : 0);
    if (boundary_.conditions().on(face) != nullptr) walls_.emplace_back(side, face);
    if (boundary_.assembly().is_open(face) || transparent(boundary_.model(), face)) return;
    for (int m = 0; m < 10; ++m) {
      if (lies_on(side, m))
        on_surface_[10 * (side / 4) + m] =
            Wall{facet.center(), (behind ? -1 : 1) * unit(facet.vector_area())};
    }
  }

  /// From the roundest tetrahedron of its piece, whose centre is surest to lie in the true region.
  int part_of(int t) {
    if (parts_.empty()) {
      std::map<int, int> largest;
      for (int other = 0; other < count_; ++other) {
        int& best = largest.try_emplace(pieces_.find(other), other).first->second;
        if (shape(other).volume() > shape(best).volume()) best = other;
      }
      for (const auto& [piece, best] : largest) {
        parts_[piece] = boundary_.part_at(shape(best).center(), straight_.regions[best]);
      }
      for (int node = 0; node < 10 * count_; ++node) {
        if (on_surface_[node]) on_surface_[nodes_.find(node)] = on_surface_[node];
      }
    }
    return parts_.at(pieces_.find(t));
  }

  int add_node(int t, int m) {
    const auto [a, b] = key_of(t, m);
    Backdrop::Mesh::Node node{lerp(straight_.points[a], straight_.points[b], 0.5), part_of(t)};
    node.inside = shape(t).center();
    if (const std::optional<Wall>& wall = on_surface_[nodes_.find(10 * t + m)]) {
      // On an edge, a step toward its own facet tells it from the other faces there.
      node.point = boundary_.foot_of(node.point, node.part).point;
      node.inside = boundary_.foot_of(lerp(node.point, wall->center, 0.02), node.part).point +
                    1e-6 * distance(node.point, wall->center) * wall->normal;
    }
    mesh_.nodes.push_back(node);
    return static_cast<int>(mesh_.nodes.size()) - 1;
  }

  const Boundary& boundary_;
  const mesh3d::Mesh& straight_;
  int count_;
  std::map<std::array<int, 3>, int> facets_;
  DisjointSets nodes_;
  DisjointSets pieces_;
  /// For each tetrahedron's nodes.
  std::vector<std::optional<Wall>> on_surface_;
  /// Facets, as 4 t + the corner opposite, with their faces.
  std::vector<std::pair<int, int>> walls_;
  std::map<int, int> parts_;
  Backdrop::Mesh mesh_;
};

/// `detailed` puts a few edges across each broad, flat tile.
mesh3d::Sizing sizing_for(const Boundary& boundary, bool detailed) {
  const double size = boundary.assembly().size;
  mesh3d::Sizing sizing{.most_tetrahedra = most_tetrahedra};
  sizing.spots.push_back({{}, size / 2, size / resolution});
  for (const Tile& tile : boundary.tiles()) {
    const double length = std::ranges::max(tile.lengths);
    if (detailed && tile.flat() && tile.breadth > length / 2) {
      sizing.spots.push_back({tile.box.center(), length / 2, std::max(length / 4, size / 100)});
    }
  }
  return sizing;
}

}  // namespace

const Backdrop::Mesh& Backdrop::mesh(const Boundary& boundary) {
  std::call_once(made_, [&] {
    // If neither can be made, the surfaces are still shown.
    for (const bool detailed : {true, false}) {
      try {
        mesh3d::Mesher mesher(boundary.assembly(), {});
        mesh_ = Builder(boundary, mesher.generate(sizing_for(boundary, detailed))).run();
        return;
      } catch (const mesh3d::TooLarge&) {
        continue;
      } catch (const SolveError&) {
        return;
      }
    }
  });
  return mesh_;
}

}  // namespace denkai::bem3d
