#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/plane.h"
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
  };

  /// One shape, or the space outside.
  struct Body {
    std::string name;
    /// An index into `materials`, or -1 where the body is not part of the domain.
    int material = -1;
    /// Closed. A point is inside an odd number of them.
    std::vector<Path> loops;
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
    std::vector<std::string> boundaries;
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
    /// For a condition, its index.
    int condition = -1;
    geometry::Vec2 point;
    /// The radius round `point` that belongs to what is named. 0 on a line.
    double room = 0;
    /// The unit vector toward the best side for text that does not fit in that room.
    geometry::Vec2 away{0, 1};
  };

  /// Where an output looks: one point, or the path of a profile.
  struct Probe {
    std::string name;
    Path points;
  };

  bool conduction = false;
  bool axisymmetric = false;
  /// Metres per unit of the user's lengths.
  double unit = 1;
  double depth = 1;
  /// Far away, if space is open.
  std::optional<geometry::Vec2> applied_field;
  model::Settings settings;

  /// The domain, or in open space a part round the device and its probes.
  geometry::Box window;
  /// Those in use.
  std::vector<Material> materials;
  /// In the order of painting. In open space, the first is the space outside.
  std::vector<Body> bodies;
  std::vector<Condition> conditions;
  /// The boundary that stands in for infinity is not among them.
  std::vector<Outline> outlines;
  /// The most important first, and no more than a picture could hold.
  std::vector<Label> labels;
  std::vector<Probe> probes;
};

/// `model` must have been made from `problem`.
[[nodiscard]] Overview make_overview(const v1::Problem& problem, const model::Model& model);

}  // namespace denkai::post
