#pragma once

#include <span>
#include <vector>

#include "core/post/reference_triangle.h"

namespace denkai::v1 {
class Field;
}

namespace denkai::post {

using geometry::Box;

struct Sample {
  Vec2 position;
  double potential = 0;
  Vec2 field;
  Vec2 flux_density;
  /// In a magnetic field, across the plane.
  double current_density = 0;
  /// An index into the Field's regions.
  int region = 0;
  /// In a slice of a 3D field, the vectors' third components.
  double field_across = 0;
  double flux_density_across = 0;
};

/// Of a phasor. A static field is real.
enum class Part { real, imaginary };

/// The triangles of a Field as functions of their reference coordinates.
class FieldMesh {
 public:
  /// A position, and its derivatives by the reference coordinates.
  struct Image {
    Vec2 position;
    Vec2 du;
    Vec2 dv;

    /// The step in reference coordinates that moves the position by `step`.
    [[nodiscard]] Vec2 pull_back(Vec2 step) const {
      return Vec2{cross(step, dv), cross(du, step)} / cross(du, dv);
    }
  };

  struct Potential {
    double value = 0;
    /// By the reference coordinates.
    Vec2 gradient;
  };

  /// What stands for the potential: itself, or the flux function if the field has one.
  enum class Scalar { potential, flux_function };

  /// The field must outlive this. Throws std::invalid_argument if its parts do not fit together.
  explicit FieldMesh(const v1::Field& field, Scalar scalar = Scalar::potential);
  explicit FieldMesh(v1::Field&&, Scalar = Scalar::potential) = delete;

  [[nodiscard]] int size() const { return static_cast<int>(degrees_.size()); }
  [[nodiscard]] bool axisymmetric() const { return axisymmetric_; }
  [[nodiscard]] bool magnetic() const { return magnetic_; }
  [[nodiscard]] bool harmonic() const { return harmonic_; }
  /// Whether the flux function stands for the potential.
  [[nodiscard]] bool swirls() const { return swirls_; }
  /// Of all nodes.
  [[nodiscard]] const Box& bounds() const { return bounds_; }

  [[nodiscard]] int degree(int t) const { return static_cast<int>(degrees_[t]); }
  [[nodiscard]] int vertex(int t, int k) const { return static_cast<int>(triangles_[3 * t + k]); }
  [[nodiscard]] bool curved(int t) const { return bulges_[t] > 0; }
  /// Holds all of the triangle.
  [[nodiscard]] Box box(int t) const;
  /// At the triangle's nodes, in the Field's order.
  [[nodiscard]] std::span<const double> potentials(int t, Part part = Part::real) const {
    return values(part).potentials.subspan(first_nodes_[t], first_nodes_[t + 1] - first_nodes_[t]);
  }
  /// Of one of those nodes.
  [[nodiscard]] Vec2 position(int t, int index) const { return node(first_nodes_[t] + index); }

  [[nodiscard]] Image map(int t, Vec2 reference) const;
  [[nodiscard]] Potential potential(int t, Vec2 reference) const;
  /// The potential without its gradient, which is quicker.
  [[nodiscard]] double value(int t, Vec2 reference) const;
  [[nodiscard]] Sample sample(int t, Vec2 reference, Part part = Part::real) const;

  /// Which sides that share their vertices are kept apart all the same: those that carry a
  /// condition, or only those of them across which the potential jumps.
  enum class Parting { conditions, jumps };

  /// For side k of triangle t, at 3 t + k, the same side as its neighbour numbers it; -1 on a
  /// boundary.
  [[nodiscard]] std::vector<int> twin_sides(Parting parting = Parting::conditions) const;

 private:
  /// Node by node.
  struct Values {
    std::span<const double> potentials;
    std::span<const double> fields;
    std::span<const double> flux_densities;
    std::span<const double> current_densities;
    std::span<const double> fields_across;
    std::span<const double> flux_densities_across;
  };

  [[nodiscard]] Values find_values(Part part) const;
  [[nodiscard]] const Values& values(Part part) const {
    return part == Part::real ? real_ : imaginary_;
  }
  [[nodiscard]] Vec2 node(int index) const { return {nodes_[2 * index], nodes_[2 * index + 1]}; }
  [[nodiscard]] Image straight_map(int t, Vec2 reference) const;
  [[nodiscard]] double bulge(int t) const;

  const v1::Field* field_;
  bool axisymmetric_;
  bool harmonic_;
  bool magnetic_;
  bool swirls_;
  std::span<const unsigned> degrees_;
  std::span<const unsigned> triangles_;
  std::span<const double> nodes_;
  Values real_;
  /// Empty unless the field is harmonic.
  Values imaginary_;
  std::vector<int> first_nodes_;
  /// How far a triangle's nodes are from where they would be if it were straight.
  std::vector<double> bulges_;
  Box bounds_;
};

}  // namespace denkai::post
