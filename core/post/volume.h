#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/geometry/space.h"

namespace denkai::v1 {
class Field;
}

namespace denkai::post {

using geometry::Box3;
using geometry::Vec3;

/// The tetrahedra and the triangles of a 3D Field, and the values at their nodes. Either kind may
/// be absent.
class Volume {
 public:
  /// The field must outlive this. Throws std::invalid_argument if its parts do not fit together.
  explicit Volume(const v1::Field& field);
  explicit Volume(v1::Field&&) = delete;

  [[nodiscard]] const v1::Field& source() const { return *field_; }
  [[nodiscard]] bool magnetic() const { return magnetic_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] int size() const { return static_cast<int>(regions_.size()); }
  [[nodiscard]] int node_count() const { return static_cast<int>(positions_.size() / 3); }
  [[nodiscard]] const Box3& bounds() const { return bounds_; }

  /// The corners, and for degree 2 the middles of the edges.
  [[nodiscard]] std::span<const unsigned> nodes(int t) const {
    const std::size_t each = degree_ == 1 ? 4 : 10;
    return nodes_.subspan(each * t, each);
  }
  [[nodiscard]] int region(int t) const { return static_cast<int>(regions_[t]); }
  [[nodiscard]] geometry::Tetrahedron straight(int t) const;

  /// Of facet 4 t + k, which is opposite corner k: its corners, counter-clockwise seen from inside,
  /// and for degree 2 the middle of the side that leaves each.
  [[nodiscard]] std::vector<unsigned> facet_nodes(int facet) const;

  /// Those of boundary elements.
  [[nodiscard]] int triangle_count() const { return static_cast<int>(triangle_regions_.size()); }
  [[nodiscard]] std::array<unsigned, 3> triangle(std::size_t t) const {
    return {triangles_[3 * t], triangles_[3 * t + 1], triangles_[3 * t + 2]};
  }
  [[nodiscard]] int triangle_region(int t) const { return static_cast<int>(triangle_regions_[t]); }

  [[nodiscard]] Vec3 position(unsigned node) const { return triple(positions_, node); }
  /// 0 in a magnetic field.
  [[nodiscard]] double potential(unsigned node) const { return magnetic_ ? 0 : potentials_[node]; }
  [[nodiscard]] Vec3 field(unsigned node) const { return triple(fields_, node); }
  [[nodiscard]] Vec3 flux_density(unsigned node) const { return triple(flux_densities_, node); }
  /// Only where there are triangles.
  [[nodiscard]] double surface_flux(unsigned node) const { return surface_fluxes_[node]; }

 private:
  static Vec3 triple(std::span<const double> numbers, std::size_t node) {
    return {numbers[3 * node], numbers[3 * node + 1], numbers[3 * node + 2]};
  }

  const v1::Field* field_;
  bool magnetic_;
  int degree_;
  std::span<const unsigned> nodes_;
  std::span<const unsigned> regions_;
  std::span<const unsigned> triangles_;
  std::span<const unsigned> triangle_regions_;
  std::span<const double> positions_;
  std::span<const double> potentials_;
  std::span<const double> fields_;
  std::span<const double> flux_densities_;
  std::span<const double> surface_fluxes_;
  Box3 bounds_;
};

/// A facet on a wall, an interface or a sheet.
struct SurfaceFacet {
  int facet = 0;
  /// An index into the Field's boundaries, or -1.
  int boundary = -1;

  friend auto operator<=>(const SurfaceFacet&, const SurfaceFacet&) = default;
};

/// In ascending order. An interface has a facet on each side. A boundary's triangle that no
/// tetrahedron has is left out.
[[nodiscard]] std::vector<SurfaceFacet> surface_of(const Volume& volume);

/// For each of the volume's triangles, an index into the Field's boundaries, or -1.
[[nodiscard]] std::vector<int> triangle_boundaries(const Volume& volume);

/// For each node, the first one at its very place on these facets, or else itself.
[[nodiscard]] std::vector<unsigned> weld(const Volume& volume,
                                         std::span<const SurfaceFacet> facets);

}  // namespace denkai::post
