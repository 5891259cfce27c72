#pragma once

#include <optional>
#include <string>

#include "core/geometry/space.h"
#include "tests/core/support/sketch.h"

// 3D problems with known answers.
namespace denkai::testing {

using geometry::Vec3;

/// Builds a problem from a drawing of about unit size, which it scales, turns and moves at random.
class Sculpture {
 public:
  Sculpture(Random& random, v1::Physics physics);

  [[nodiscard]] double scale() const { return scale_; }
  /// A point of the drawing, and a vector in the problem's frame. The first two are in the text
  /// format: as a shape takes it, and as an output does.
  [[nodiscard]] std::string drawn(Vec3 point) const;
  [[nodiscard]] std::string placed(Vec3 point) const;
  [[nodiscard]] Vec3 turned(Vec3 vector) const { return turn_ * vector; }
  /// The drawing's coordinate, as an expression for a condition's value.
  [[nodiscard]] std::string coordinate(int axis) const;

  /// Returns the name of a new material with this relative permittivity or permeability, or this
  /// conductivity.
  std::string material(double value, const std::string& more = "");
  /// `kind` is in the text format, in metres.
  void shape(const std::string& name, const std::string& material, const std::string& kind);
  void shape(v1::Shape given);
  void sphere(const std::string& name, const std::string& material, Vec3 center, double radius);
  void box(const std::string& name, const std::string& material, Vec3 from, Vec3 to);
  void add(const std::string& text) { known_.problem.MergeFrom(parse(text)); }
  void fix(const std::string& name, double potential, const std::string& at = "");

  void ask(const std::string& text, const std::vector<double>& exact);
  /// `exact` is in the drawing's frame, and SI.
  void ask_vector(const std::string& quantity, Vec3 point, Vec3 exact);

  [[nodiscard]] KnownProblem finish() { return std::move(known_); }

 private:
  double scale_;
  Vec3 axis_;
  double angle_ = 0;
  geometry::Mat3 turn_;
  Vec3 move_;
  KnownProblem known_;
};

[[nodiscard]] Vec3 random_direction(Random& random);

/// Concentric layers, one of which may be a floating conductor.
[[nodiscard]] KnownProblem layered_ball(Random& random);
/// A sphere in a uniform field, with the exact potential on a box round it.
[[nodiscard]] KnownProblem sphere_in_box(Random& random);
/// Space charge, and a surface charge, between plates.
[[nodiscard]] KnownProblem charged_slab(Random& random);
/// Two boxes that make a right angle.
[[nodiscard]] KnownProblem bent_bar(Random& random);

/// A conducting disc of no thickness, in open space.
[[nodiscard]] KnownProblem open_disc(Random& random);
/// A dielectric or permeable sphere in an applied field.
[[nodiscard]] KnownProblem sphere_in_field(Random& random);
/// A rectangular magnet in open space.
[[nodiscard]] KnownProblem block_magnet(Random& random);

/// A round winding beside iron, which may saturate, or a magnet; with answers from the
/// axisymmetric solver.
[[nodiscard]] std::optional<KnownProblem> magnetic_twin(Random& random);

/// An electrode and a few other bodies, which may cut each other and the walls. It has no known
/// answer, and some are ill posed.
[[nodiscard]] v1::Problem random_assembly(Random& random);

/// Random 2D shapes, extruded or revolved, with answers from the 2D solver. Nothing where that
/// refuses them.
struct TwinOptions {
  bool revolved = false;
  /// Open space, sheets, polarisation and forces.
  bool beyond_grids = false;
};
[[nodiscard]] std::optional<KnownProblem> twin_of_2d(Random& random, const TwinOptions& options);

}  // namespace denkai::testing
