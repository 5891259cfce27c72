#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/geometry/space.h"
#include "core/model/expression.h"

namespace denkai::model {

/// Has no value; a warning says why.
struct Unbounded {};

/// Stated by a condition.
struct Given {
  double value = 0;
  double imag = 0;
};

struct Probe {
  enum class Of { potential, field, flux_density };
  Of of = Of::potential;
  geometry::Vec2 point;
  /// In 3D.
  double z = 0;

  [[nodiscard]] geometry::Vec3 position() const { return lifted(point, z); }
};

/// Of a floating conductor.
struct Voltage {
  int condition = 0;
};

/// The charge on the chosen faces, or the current through them into the domain.
struct Flux {
  std::vector<bool> faces;
  /// Only what the faces' own conditions state.
  bool stated = false;
};

/// Capacitances or conductances.
struct Maxwell {
  std::vector<int> conditions;
  bool matrix = false;
  /// With the device's reluctivities for its coefficients.
  bool magnetic = false;
};

struct CoilReading {
  enum class Of { linkage, voltage, current, impedance };
  Of of = Of::linkage;
  int coil = 0;
};

struct Inductance {
  std::vector<int> coils;
  bool matrix = false;
};

struct Peak {
  std::vector<bool> faces;
};

/// The greatest or the least current density into the domain, signs counted, on the chosen faces.
/// All are electrodes' faces, and it is bounded on them.
struct Extreme {
  std::vector<bool> faces;
  bool greatest = false;
};

struct Energy {
  std::vector<bool> regions;
  /// Dissipated, and not stored.
  bool loss = false;
};

struct Force {
  std::vector<bool> regions;
  /// The faces that enclose the body: those just outside it, and where it lies against a wall or a
  /// sheet, those just inside.
  std::vector<bool> surface;
  std::vector<bool> lining;
  bool torque = false;
  /// The body is not magnetic, so the force is that on its currents.
  bool lorentz = false;
  /// A torque is then a vector.
  bool in_3d = false;
};

struct Profile {
  struct Station {
    /// From the profile's start.
    double distance = 0;
    geometry::Vec2 point;
    /// Where it lies on a boundary: the face that it is seen from, or else -1 and a point close by.
    int face = -1;
    geometry::Vec2 viewpoint;
    /// Of `point`, in 3D.
    double z = 0;

    [[nodiscard]] geometry::Vec3 position() const { return lifted(point, z); }
  };
  std::vector<Station> stations;
};

/// The field's own energy, away from jumps. It drives refinement where there are only profiles.
struct WholeField {};

struct Formula {
  Expression expression;
  /// The output that each of its variables stands for.
  std::vector<int> inputs;
  double factor = 1;
  /// Of the same variables, and with the same factor: a smaller value need be known no better than
  /// one of this size.
  std::optional<Expression> least_size;

  enum class Part { real, imaginary, magnitude };
  /// What each variable takes of its output. Empty where none is a phasor.
  std::vector<Part> parts;
};

using Quantity =
    std::variant<Unbounded, Given, Probe, Voltage, Flux, Maxwell, CoilReading, Inductance, Peak,
                 Extreme, Energy, Force, Profile, WholeField, Formula>;

struct Output {
  /// Empty for one that is computed but not reported.
  std::string name;
  std::string unit;
  Quantity quantity;
  /// It need be no more accurate than the formulas that use it ask.
  bool auxiliary = false;
  /// Its values are followed by their imaginary parts.
  bool phasor = false;
  /// Of a matrix's rows.
  std::vector<std::string> labels;

  /// Whether the field must be solved for it, to the tolerance.
  [[nodiscard]] bool drives() const {
    return !std::holds_alternative<Unbounded>(quantity) &&
           !std::holds_alternative<Given>(quantity) && !std::holds_alternative<Profile>(quantity) &&
           !std::holds_alternative<Formula>(quantity);
  }

  [[nodiscard]] bool scalar() const {
    if (const auto* probe = std::get_if<Probe>(&quantity)) return probe->of == Probe::Of::potential;
    if (const auto* maxwell = std::get_if<Maxwell>(&quantity)) return !maxwell->matrix;
    if (const auto* inductance = std::get_if<Inductance>(&quantity)) return !inductance->matrix;
    if (const auto* force = std::get_if<Force>(&quantity)) return force->torque && !force->in_3d;
    return !std::holds_alternative<Profile>(quantity);
  }
};

}  // namespace denkai::model
