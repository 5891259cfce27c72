#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/fem3d/basis.h"
#include "core/model3d/model.h"

namespace denkai::fem3d {

/// The exponent that a jump of the potential is graded for.
inline constexpr double jump_exponent = 0.25;

struct Element {
  /// Ascending, so its volume may have either sign.
  std::array<int, 4> nodes{};
  int region = 0;
  /// Opposite each corner: twice the number of the skin's facet that it lies in, plus 1 if the
  /// element is behind that; or -1.
  std::array<int, 4> sides{-1, -1, -1, -1};
  /// The mesher's tetrahedron that it is, or is cut from.
  int parent = 0;
};

/// A place in an element, with the basis there.
struct Spot {
  Vec3 position;
  /// Its share of the volume; or in a facet's rule, of the area.
  double weight = 0;
  /// Turns slopes into gradients.
  Mat3 pull;
  /// In a facet's rule: into the element.
  Vec3 normal;
  std::span<const double> values;
  std::span<const Vec3> slopes;

  [[nodiscard]] double value(std::span<const double> coefficients) const {
    return linalg::dot(values, coefficients);
  }
  [[nodiscard]] Vec3 gradient(std::span<const double> coefficients) const {
    Vec3 sum;
    for (std::size_t i = 0; i < slopes.size(); ++i) sum += coefficients[i] * slopes[i];
    return pull * sum;
  }
};

/// An element's shape, as the coefficients of its position in the basis. A straight one has only
/// those of its corners.
class Shape {
 public:
  Shape(const geometry::Tetrahedron& straight, std::span<const Vec3> curved)
      : straight_(straight), curved_(curved) {}

  [[nodiscard]] const geometry::Tetrahedron& straight() const { return straight_; }
  [[nodiscard]] bool is_curved() const { return !curved_.empty(); }
  [[nodiscard]] Vec3 coefficient(int mode) const {
    return mode < 4 ? straight_.corners[mode] : is_curved() ? curved_[mode - 4] : Vec3{};
  }

  [[nodiscard]] Vec3 position(const Table& table, int place) const;
  /// Its rows are the derivatives of the position by the last three barycentric coordinates.
  [[nodiscard]] Mat3 tangents(const Table& table, int place) const;
  [[nodiscard]] Spot spot(const Table& table, int place) const;

  /// The coefficients that interpolate `value(mode, position)` on a facet. Only its own modes'
  /// count.
  template <class Value>
  [[nodiscard]] Vector interpolate(const Basis& basis, int opposite, const Value& value) const {
    Vector samples(basis.size());
    for (int m = 0; m < basis.size(); ++m) {
      if (basis.modes()[m].on_facet(opposite)) samples[m] = value(m, position(basis.lattice(), m));
    }
    Vector coefficients(basis.size());
    linalg::add_product(basis.interpolation(), samples, coefficients);
    return coefficients;
  }

  template <class Visit>
  void for_each_spot(const Table& table, const Visit& visit) const {
    for (int place = 0; place < table.size(); ++place) visit(spot(table, place));
  }

 private:
  geometry::Tetrahedron straight_;
  std::span<const Vec3> curved_;
};

/// Tetrahedra, curved to the order of the basis.
struct Mesh {
  std::shared_ptr<const model3d::Model> model;
  const Basis* basis = nullptr;
  std::vector<Vec3> points;
  std::vector<Element> elements;
  /// For each element, the coefficients past its corners' if it is curved.
  std::vector<std::vector<Vec3>> curves;
  /// For each point, the least exponent of the singular creases that it lies on, or 0.
  Vector exponents;
  /// For each parent, the share of its flat faces' area that eased edges have cut off or added.
  Vector stray_areas;

  [[nodiscard]] int size() const { return static_cast<int>(elements.size()); }
  [[nodiscard]] geometry::Tetrahedron straight(const Element& element) const {
    const auto [a, b, c, d] = element.nodes;
    return {{points[a], points[b], points[c], points[d]}};
  }
  [[nodiscard]] Shape shape(int element) const {
    return {straight(elements[element]), curves[element]};
  }
  [[nodiscard]] double volume(int element) const {
    return std::abs(straight(elements[element]).volume());
  }
  /// The model's face that looks at an element through a facet, or -1.
  [[nodiscard]] int face(int element, int opposite) const {
    const int side = elements[element].sides[opposite];
    return side < 0 ? -1 : 2 * model->skin.facets()[side / 2].pane + side % 2;
  }
  /// Its corner on the most singular crease, or -1.
  [[nodiscard]] int singular_node(int element) const;

  /// Calls `visit(element, opposite, face)` for each facet on the skin.
  template <class Visit>
  void for_each_facet(const Visit& visit) const {
    for (int element = 0; element < size(); ++element) {
      for (int opposite = 0; opposite < 4; ++opposite) {
        if (const int own = face(element, opposite); own >= 0) visit(element, opposite, own);
      }
    }
  }
};

[[nodiscard]] double mean_edge(const geometry::Tetrahedron& shape);
/// For each point, the mean length of the edges of the elements round it.
[[nodiscard]] Vector lengths_round(const Mesh& mesh);

/// The nodes of an entity, ascending, and then -1.
[[nodiscard]] std::array<int, 4> nodes_of(const Element& element, int entity);

}  // namespace denkai::fem3d
