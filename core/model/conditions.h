#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/congruence.h"
#include "core/model/boundary_value.h"
#include "core/model/metal.h"
#include "core/model/names.h"
#include "core/model/polarization.h"

namespace denkai::v1 {
class Condition;
}

namespace denkai::model {

struct Condition {
  enum class Kind {
    /// The value is the potential.
    fixed,
    /// One conductor. The value is its net charge, or current.
    floating,
    /// The value is a surface charge or current, or a current density into the domain.
    flux,
    /// No flux of the equation crosses it; so magnetic flux meets it at right angles.
    insulating,
    /// Periodic, antiperiodic, or Kelvin's.
    tied,
  };

  struct Tie {
    /// The potential on a face over that on its copy.
    double sign = 1;
    /// The pivot is the user's origin.
    geometry::Congruence::Kind motion = geometry::Congruence::Kind::moved;
  };

  std::string name;
  Kind kind = Kind::insulating;
  BoundaryValue value;
  /// Those on which no later condition holds.
  std::vector<int> faces;
  /// The same, in order along its boundaries; but of a tie, not those of the boundary that it
  /// names.
  std::vector<Stretch> stretches;
  std::optional<Metal> metal;
  Tie tie;
  /// What the value is multiplied by, to make it a phasor.
  Complex phase = 1;
  /// Of a mixed condition: the flux into the domain is the value, less this times the potential.
  Complex uptake;

  [[nodiscard]] bool conductor() const { return kind == Kind::fixed || kind == Kind::floating; }
};

/// What holds at one point of a 2D device.
struct PointCondition {
  Vec2 position;
  /// It sets the potential's level, and is no source.
  bool pin = false;
  /// A potential; or the load on the equation, the depth or circumference included.
  Complex value;
  /// Those that it lies in or on.
  std::vector<int> regions;
};

/// The conditions, and where they hold.
struct Conditions {
  std::vector<Condition> list;
  /// For each face, an index into `list`, or -1.
  std::vector<int> of_face;
  /// For each edge, whether the domain is cut along it. It always is along a conductor.
  std::vector<bool> slits;
  std::vector<Polarization> curves;
  /// For each face, an index into `curves`, or -1.
  std::vector<int> curve_of_face;
  /// For each face, the one that it is tied to, or -1. Empty where none is.
  std::vector<int> copies;
  std::vector<PointCondition> points;

  [[nodiscard]] bool tied() const { return !copies.empty(); }
  /// The face may be -1, and so may the answer.
  [[nodiscard]] int copy_of(int face) const { return face < 0 || !tied() ? -1 : copies[face]; }
  /// The face that lies against this one: its copy, or else its twin.
  [[nodiscard]] int across(int face) const {
    return copy_of(face) >= 0 ? copies[face] : geometry::twin_of(face);
  }
  /// -1 on an antiperiodic face, and 1 on any other or on none.
  [[nodiscard]] double sign_across(int face) const {
    return copy_of(face) < 0 ? 1 : on(face)->tie.sign;
  }
  /// Whether any face is.
  [[nodiscard]] bool polarised() const {
    return std::ranges::any_of(curve_of_face, [](int curve) { return curve >= 0; });
  }
  /// Whether any face has an uptake.
  [[nodiscard]] bool mixed() const {
    return std::ranges::any_of(list, [](const Condition& one) { return one.uptake != 0.0; });
  }
  /// The face may be -1.
  [[nodiscard]] Complex uptake_on(int face) const {
    return on(face) == nullptr ? 0 : share(face) * on(face)->uptake;
  }
  /// Whether Newton's method will need several steps.
  [[nodiscard]] bool nonlinear() const {
    return std::ranges::any_of(curve_of_face,
                               [&](int curve) { return curve >= 0 && !curves[curve].straight(); });
  }
  /// Null where the face, which may be -1, has none.
  [[nodiscard]] const Condition* on(int face) const {
    return face < 0 || of_face[face] < 0 ? nullptr : &list[of_face[face]];
  }
  [[nodiscard]] bool is(int face, Condition::Kind kind) const {
    return on(face) != nullptr && on(face)->kind == kind;
  }
  /// Null where the face, which may be -1, is not polarised.
  [[nodiscard]] const Polarization* curve_on(int face) const {
    return face < 0 || curve_of_face[face] < 0 ? nullptr : &curves[curve_of_face[face]];
  }
  /// The index of the conductor whose metal lies behind a face, polarised or not; or -1.
  [[nodiscard]] int electrode_on(int face) const {
    return on(face) != nullptr && on(face)->conductor() ? of_face[face] : -1;
  }
  /// The index of the conductor whose potential a face has, or -1.
  [[nodiscard]] int conductor_on(int face) const {
    return curve_on(face) == nullptr ? electrode_on(face) : -1;
  }
  /// Whether a face has a given potential: its metal's, and no curve between.
  [[nodiscard]] bool fixed_on(int face) const {
    return is(face, Condition::Kind::fixed) && curve_on(face) == nullptr;
  }
  /// The part of its flux condition that a face carries: an uncut edge's two faces share one.
  [[nodiscard]] double share(int face) const {
    const bool shared =
        !slits[geometry::edge_of(face)] && of_face[face] == of_face[geometry::twin_of(face)];
    return shared ? 0.5 : 1;
  }
};

/// The name of the field that holds a condition's value.
[[nodiscard]] const std::string& key_of(const v1::Condition& given);

/// What conditions are in any space. Ties are placed, but not paired. Throws InputError.
[[nodiscard]] Conditions read_conditions(const v1::Problem& problem, const Constants& parameters,
                                         const Setup& device, Names& names);

/// Of conditions and curves that have no effect, or only half of one.
void warn_of_idle(const Conditions& conditions, const Setup& device, Warnings& warnings);

/// In 2D. Repaints the device, to put vertices where values have kinks or jumps, and where ties
/// need them. Throws InputError and Cancelled.
[[nodiscard]] Conditions make_conditions(const v1::Problem& problem, const Constants& parameters,
                                         Device& device, Names& names, Warnings& warnings,
                                         const std::stop_token& stop);

}  // namespace denkai::model
