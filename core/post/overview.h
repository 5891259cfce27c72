#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/space.h"
#include "core/model/materials.h"
#include "core/model/settings.h"

namespace denkai::model {
struct Model;
}

namespace denkai::post {

/// A job as it was understood, for pictures and reports. Points are the user's, in metres.
struct Overview {
  using Path = std::vector<geometry::Vec2>;

  struct Material {
    std::string name;
    model::Material values;
    /// At its greatest permeability. Nothing where no eddy currents flow in it.
    std::optional<double> skin_depth;
  };

  /// One shape, or the space outside.
  struct Body {
    std::string name;
    /// An index into `materials`, or -1 where the body is not part of the domain.
    int material = -1;
    /// Closed. A point is inside an odd number of them.
    std::vector<Path> loops;
    /// The first of `coils` that has turns in it, or -1.
    int coil = -1;
  };

  struct Condition {
    std::string name;
    /// The job file's key, such as "potential".
    std::string quantity;
    std::string unit;
    /// In SI, unless it varies with position or there is none.
    std::optional<double> value;
    /// Where it varies: the expression, which gives `unit`.
    std::string expression;
    /// Where the key takes a word: "normal", "tangential", or a partner's name. Of a mixed
    /// condition, its coefficient.
    std::string word;
    std::vector<std::string> boundaries;
    double phase = 0;

    [[nodiscard]] bool insulating() const { return quantity == "insulating"; }
  };

  struct Coil {
    std::string name;
    /// Its current or its voltage, as `unit` says.
    double drive = 0;
    std::string unit;
    double phase = 0;
    /// To a steady current.
    double resistance = 0;
  };

  /// The direction of a winding's current, or of a magnet's remanence.
  struct Marker {
    enum class Kind { out_of_page, into_page, arrow };
    Kind kind = Kind::arrow;
    geometry::Vec2 point;
    /// The radius round `point` that belongs to the shape.
    double room = 0;
    /// An arrow's, as a unit vector.
    geometry::Vec2 direction;
  };

  struct Outline {
    enum class Kind { wall, interface, sheet, axis };
    Kind kind = Kind::wall;
    /// An index into `conditions`, or -1. An edge with another on each face is listed twice.
    int condition = -1;
    Path points;
  };

  struct Label {
    enum class Of { condition, body, output };
    Of of = Of::body;
    std::string text;
    /// What may follow that, where it hides no field: a body's turns.
    std::string detail;
    /// For a condition, its index.
    int condition = -1;
    geometry::Vec2 point;
    /// The radius round `point` that belongs to what is named. 0 on a line.
    double room = 0;
    /// The unit vector toward the best side for text that does not fit in that room.
    geometry::Vec2 away{0, 1};
    /// On another piece of a condition. It omits the value, which may be a total for all of them.
    bool repeated = false;
  };

  /// Where an output looks: one point, or the path of a profile.
  struct Probe {
    std::string name;
    Path points;
    bool along_boundary = false;
  };

  /// With neither of these, it is electrostatic.
  bool conduction = false;
  bool magnetic = false;
  /// Of an eddy job, in Hz; else 0.
  double frequency = 0;
  bool axisymmetric = false;
  bool in_3d = false;
  /// The coordinates' names. A slice of a 3D job has two.
  std::vector<std::string> axes{"x", "y"};
  /// Metres per unit of the user's lengths.
  double unit = 1;
  double depth = 1;
  /// Far away, if space is open.
  std::optional<geometry::Vec3> applied_field;
  model::Settings settings;

  /// The domain, or in open space a part round the device and its probes.
  geometry::Box window;
  /// Those in use.
  std::vector<Material> materials;
  /// In the order of painting. In open space, the first is the space outside.
  std::vector<Body> bodies;
  std::vector<Condition> conditions;
  /// Each has its place for its boundary.
  std::vector<Condition> points;
  std::vector<Coil> coils;
  std::vector<Marker> markers;
  /// The boundary that stands in for infinity is not among them.
  std::vector<Outline> outlines;
  /// The most important first, and no more than a picture could hold.
  std::vector<Label> labels;
  std::vector<Probe> probes;

  [[nodiscard]] bool harmonic() const { return frequency > 0; }
};

/// `model` must have been made from `problem`.
[[nodiscard]] Overview make_overview(const v1::Problem& problem, const model::Model& model);

}  // namespace denkai::post
