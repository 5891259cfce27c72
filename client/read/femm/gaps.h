#pragma once

#include "client/read/femm/job_text.h"
#include "core/geometry/curve.h"

namespace denkai::client::femm {

/// The band of air between a rotor and a stator, which FEMM leaves unmeshed.
struct Gap {
  int boundary = 0;
  Vec2 center;
  /// For the inner arcs, and the outer: their radius, and in a sector the angle that they start at.
  std::array<double, 2> radii{};
  std::array<double, 2> starts{};
  /// 1 for a whole circle.
  int sectors = 1;
  bool antiperiodic = false;

  /// Of its shape; of the group of regions within it; and of the parameters for its two angles.
  std::string name;
  std::string rotor;
  std::array<std::string, 2> angles;

  [[nodiscard]] double middle() const { return (radii[0] + radii[1]) / 2; }
  [[nodiscard]] bool encloses(Vec2 p) const { return distance(p, center) < middle(); }
};

/// How the gaps round a point turn it. The outermost part stands still.
struct Turn {
  /// An expression in degrees. Empty outside all gaps.
  std::string angle;
  Vec2 pivot;

  /// As `rotate` takes it.
  [[nodiscard]] std::string text() const;
  /// A vector, turned: an expression for each component.
  [[nodiscard]] std::string applied_to(Vec2 vector, Vec2 plus = {}) const;
};

[[nodiscard]] bool is_gap(const Model& model, const Link& link);
[[nodiscard]] geometry::Curve curve_of(const Model& model, const Link& link);

/// Also moves the nodes of sectors onto their exact circles, and writes each gap's parameters,
/// shape and torque. Throws Mistake.
[[nodiscard]] std::vector<Gap> add_gaps(Model& model, JobText& job);

[[nodiscard]] Turn turn_at(const std::vector<Gap>& gaps, Vec2 p);

}  // namespace denkai::client::femm
