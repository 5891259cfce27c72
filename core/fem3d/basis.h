#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/geometry/space.h"
#include "core/linalg/dense.h"

namespace denkai::fem3d {

using geometry::Mat3;
using geometry::Vec3;
using linalg::Vector;

/// A place in a tetrahedron.
using Barycentric = std::array<double, 4>;

/// The corners, edges, facets and inside of a tetrahedron, each as a set of corners with a bit for
/// each. Edges are in the order of `edge_corners`, and facet k is opposite corner k.
inline constexpr std::array<unsigned, 15> entities{1,  2,  4,  8,  3,  6, 5, 9,
                                                   10, 12, 14, 13, 11, 7, 15};
inline constexpr int first_edge = 4;
inline constexpr int first_facet = 10;

/// The basis at some places. Slopes are by the last three barycentric coordinates.
struct Table {
  int modes = 0;
  /// For a rule over a facet, the corner opposite; else -1.
  int facet = -1;
  std::vector<Barycentric> places;
  /// A rule's sum to the reference tetrahedron's volume, 1/6, or the reference triangle's area.
  Vector weights;
  /// Place by place.
  Vector values;
  std::vector<Vec3> slopes;

  [[nodiscard]] int size() const { return static_cast<int>(places.size()); }
};

/// Hierarchical polynomials on a tetrahedron, after Zaglmayr, in the order of their degrees. Two
/// elements agree on what they share if both list their corners in the order of the mesh's numbers.
class Basis {
 public:
  struct Mode {
    int entity = 0;
    /// Among those of its entity.
    int index = 0;
    int degree = 1;
    /// The degrees of its factors.
    std::array<int, 3> parts{};

    [[nodiscard]] unsigned corners() const { return entities[entity]; }
    [[nodiscard]] bool on_facet(int opposite) const { return (corners() >> opposite & 1U) == 0; }
  };

  /// Thread-safe.
  [[nodiscard]] static const Basis& of(int order);

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int size() const { return static_cast<int>(modes_.size()); }
  [[nodiscard]] const std::vector<Mode>& modes() const { return modes_; }
  /// The modes on each entity of this dimension.
  [[nodiscard]] int modes_per(int dimension) const;

  [[nodiscard]] Table tabulate(std::vector<Barycentric> places) const;

  /// Exact to degree 2 order + 1; and a finer rule, for what is not smooth.
  [[nodiscard]] const Table& volume_rule() const { return volume_rule_; }
  [[nodiscard]] const Table& fine_rule() const { return fine_rule_; }
  [[nodiscard]] const Table& facet_rule(int opposite) const { return facet_rules_[opposite]; }

  /// One place for each mode, within its entity. Along an edge they are Lobatto's, so that a curve
  /// through them strays as much to one side as to the other (Blyth and Pozrikidis).
  [[nodiscard]] const Table& lattice() const { return lattice_; }
  /// Turns values on the lattice into coefficients. Those of an entity depend on its own values and
  /// its boundary's alone.
  [[nodiscard]] linalg::MatrixView interpolation() const { return interpolation_.view(); }

  /// Sets the integrals of slope . metric slope over the reference tetrahedron.
  void stiffness(const Mat3& metric, linalg::MatrixRef matrix) const;

 private:
  explicit Basis(int order);

  [[nodiscard]] Table make_rule(int points, int facet) const;
  void make_lattice();
  void make_stiffness();

  int order_;
  std::vector<Mode> modes_;
  Table volume_rule_;
  Table fine_rule_;
  std::array<Table, 4> facet_rules_;
  Table lattice_;
  linalg::Matrix interpolation_;
  /// A column for each of a symmetric metric's six numbers.
  linalg::Matrix stiffness_;
};

/// Of a square matrix that is not singular.
[[nodiscard]] linalg::Matrix inverse_of(linalg::Matrix matrix, int size);

}  // namespace denkai::fem3d
