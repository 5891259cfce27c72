#include "core/post/volume.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <tuple>
#include <utility>

#include "core/post/field_parts.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {
namespace {

using Triple = std::array<unsigned, 3>;

/// Turned so that the least comes first.
Triple turned(Triple corners) {
  std::ranges::rotate(corners, std::ranges::min_element(corners));
  return corners;
}

Triple reversed(const Triple& corners) { return {corners[0], corners[2], corners[1]}; }

/// All facets, in the order of their corners.
class FacetIndex {
 public:
  explicit FacetIndex(const Volume& volume)
      : volume_(volume), starts_(volume.node_count() + 1), facets_(4L * volume.size()) {
    for (int facet = 0; facet < std::ssize(facets_); ++facet) ++starts_[corners(facet)[0]];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int facet = 0; facet < std::ssize(facets_); ++facet) {
      facets_[--starts_[corners(facet)[0]]] = facet;
    }
  }

  [[nodiscard]] Triple corners(int facet) const {
    const std::span<const unsigned> nodes = volume_.nodes(facet / 4);
    const auto [a, b, c] = geometry::facet_corners[facet % 4];
    return turned({nodes[a], nodes[b], nodes[c]});
  }

  /// Those whose least corner is this node.
  [[nodiscard]] std::span<const int> at(unsigned node) const {
    return std::span(facets_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

  /// Facing the same way, if one does. -1 if there is none.
  [[nodiscard]] int find(const Triple& wanted) const {
    int found = -1;
    for (const int facet : at(wanted[0])) {
      if (corners(facet) == wanted) return facet;
      if (corners(facet) == reversed(wanted)) found = facet;
    }
    return found;
  }

  /// Those that no other lies back to back with.
  [[nodiscard]] std::vector<int> unpaired() const {
    std::vector<int> found;
    std::vector<std::pair<Triple, int>> group;
    for (int node = 0; node < volume_.node_count(); ++node) {
      group.clear();
      for (const int facet : at(node)) {
        group.emplace_back(std::min(corners(facet), reversed(corners(facet))), facet);
      }
      std::ranges::sort(group);
      for (std::size_t i = 0; i < group.size(); ++i) {
        if (i + 1 < group.size() && group[i + 1].first == group[i].first) {
          ++i;
        } else {
          found.push_back(group[i].second);
        }
      }
    }
    return found;
  }

 private:
  const Volume& volume_;
  std::vector<int> starts_;
  std::vector<int> facets_;
};

}  // namespace

Volume::Volume(const v1::Field& field)
    : field_(&field),
      magnetic_(field.physics() == v1::PHYSICS_MAGNETOSTATIC),
      degree_(field.tetrahedra().nodes().empty() ? 1
                                                 : static_cast<int>(field.tetrahedra().degree())),
      nodes_(view(field.tetrahedra().nodes())),
      regions_(view(field.tetrahedra().regions())),
      triangles_(view(field.triangles())),
      triangle_regions_(view(field.triangle_regions())),
      positions_(view(field.nodes())) {
  require(degree_ == 1 || degree_ == 2, "degree");
  require(positions_.size() % 3 == 0, "nodes");
  require(
      nodes_.size() == (degree_ == 1 ? 4 : 10) * regions_.size() && all_below(nodes_, node_count()),
      "tetrahedra");
  require(triangles_.size() == 3 * triangle_regions_.size() && all_below(triangles_, node_count()),
          "triangles");
  require(all_below(regions_, field.regions_size()) &&
              all_below(triangle_regions_, field.regions_size()),
          "regions");
  for (const v1::Boundary& boundary : field.boundaries()) {
    require(
        boundary.triangles_size() % 3 == 0 && all_below(view(boundary.triangles()), node_count()),
        "boundaries");
  }
  for (const v1::NodeValues& quantity : field.quantities()) {
    require(quantity.values_size() == std::int64_t{quantity.components()} * node_count() &&
                quantity.imag().empty(),
            "values");
  }
  const auto values = [&](std::string_view name, unsigned components) {
    const auto found = std::ranges::find(field.quantities(), name, &v1::NodeValues::name);
    require(found != field.quantities().end() && found->components() == components, "values");
    return view(found->values());
  };
  if (!magnetic_) potentials_ = values("potential", 1);
  fields_ = values("field", 3);
  flux_densities_ = values("flux_density", 3);
  if (!triangles_.empty()) surface_fluxes_ = values("surface_flux", 1);
  require(std::ranges::all_of(positions_, [](double x) { return std::isfinite(x); }), "nodes");
  for (int node = 0; node < node_count(); ++node) bounds_.add(position(node));
}

geometry::Tetrahedron Volume::straight(int t) const {
  const std::span<const unsigned> own = nodes(t);
  return {{position(own[0]), position(own[1]), position(own[2]), position(own[3])}};
}

std::vector<unsigned> Volume::facet_nodes(int facet) const {
  const std::span<const unsigned> own = nodes(facet / 4);
  const std::array<int, 3>& corners = geometry::facet_corners[facet % 4];
  std::vector<unsigned> list{own[corners[0]], own[corners[1]], own[corners[2]]};
  for (int side = 0; side < 3 && degree_ == 2; ++side) {
    const auto [a, b] = std::minmax(corners[side], corners[(side + 1) % 3]);
    const auto* edge = std::ranges::find(geometry::edge_corners, std::array{a, b});
    list.push_back(own[4 + (edge - geometry::edge_corners.begin())]);
  }
  return list;
}

std::vector<SurfaceFacet> surface_of(const Volume& volume) {
  const FacetIndex index(volume);
  std::vector<SurfaceFacet> surface;
  std::vector<bool> held(4L * volume.size());
  for (int b = 0; b < volume.source().boundaries_size(); ++b) {
    const auto& nodes = volume.source().boundaries(b).triangles();
    for (int i = 0; i < nodes.size(); i += 3) {
      const int facet = index.find(turned({nodes[i], nodes[i + 1], nodes[i + 2]}));
      if (facet < 0) continue;
      surface.push_back({facet, b});
      held[facet] = true;
    }
  }
  for (const int facet : index.unpaired()) {
    if (!held[facet]) surface.push_back({facet});
  }
  std::ranges::sort(surface);
  return surface;
}

std::vector<int> triangle_boundaries(const Volume& volume) {
  using Entry = std::pair<Triple, int>;
  std::vector<Entry> held;
  for (int b = 0; b < volume.source().boundaries_size(); ++b) {
    const auto& nodes = volume.source().boundaries(b).triangles();
    for (int i = 0; i < nodes.size(); i += 3) {
      held.emplace_back(turned({nodes[i], nodes[i + 1], nodes[i + 2]}), b);
    }
  }
  std::ranges::sort(held);
  std::vector<int> boundaries(volume.triangle_count(), -1);
  for (int t = 0; t < volume.triangle_count(); ++t) {
    const auto found =
        std::ranges::equal_range(held, turned(volume.triangle(t)), {}, &Entry::first);
    if (!found.empty()) boundaries[t] = found.front().second;
  }
  return boundaries;
}

std::vector<unsigned> weld(const Volume& volume, std::span<const SurfaceFacet> facets) {
  std::vector<unsigned> nodes;
  for (const SurfaceFacet& on : facets) {
    std::ranges::copy(volume.facet_nodes(on.facet), std::back_inserter(nodes));
  }
  std::ranges::sort(nodes, {}, [&](unsigned node) {
    const auto [x, y, z] = volume.position(node);
    return std::tuple(x, y, z, node);
  });
  std::vector<unsigned> first(volume.node_count());
  std::iota(first.begin(), first.end(), 0);
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    if (volume.position(nodes[i]) == volume.position(nodes[i - 1])) {
      first[nodes[i]] = first[nodes[i - 1]];
    }
  }
  return first;
}

}  // namespace denkai::post
