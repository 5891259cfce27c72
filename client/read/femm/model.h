#pragma once

#include <array>
#include <complex>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/read/place.h"
#include "core/geometry/plane.h"

/// FEMM's models, and the job files that they become.
namespace denkai::client::femm {

using geometry::Vec2;
using Complex = std::complex<double>;

/// Which of FEMM's solvers a file is for: .fem, .fee or .fec.
enum class Kind { magnetic, electrostatic, current };

/// The header, or an entry in a list of properties. Values are read only when asked for, as unused
/// ones may hold anything. Keys are in lower case.
struct Property {
  struct Value {
    std::string text;
    Place place;
  };

  std::string name;
  Place place;
  std::map<std::string, Value, std::less<>> values;
  /// B in T, then H in A/m.
  std::vector<std::array<double, 2>> bh;

  [[nodiscard]] std::string text(std::string_view key) const;
  /// Throws Mistake.
  [[nodiscard]] double number(std::string_view key, double fallback = 0) const;
  [[nodiscard]] Complex phasor(std::string_view real, std::string_view imaginary) const {
    return {number(real), number(imaginary)};
  }
  /// One of the numbers from 0 to `last`.
  [[nodiscard]] int choice(std::string_view key, int last) const;
  /// Throws Mistake: "FEATURE is not supported", at that key.
  [[noreturn]] void refuse(std::string_view key, std::string_view feature) const;
};

// Below, properties are counted from 0, and -1 is none.

struct Node {
  Vec2 at;
  int property = -1;
  int conductor = -1;
  Place place;
};

/// A segment, or an arc.
struct Link {
  std::array<int, 2> nodes{};
  /// In radians, counter-clockwise.
  double angle = 0;
  int boundary = -1;
  int conductor = -1;
  Place place;
};

struct Label {
  Vec2 at;
  int material = -1;
  int circuit = -1;
  /// In degrees, unless there is a formula for it.
  double magnet_angle = 0;
  std::string magnet_formula;
  int group = 0;
  int turns = 1;
  bool exterior = false;
  bool is_default = false;
  Place place;
};

struct Model {
  Kind kind = Kind::magnetic;
  Property header;
  std::vector<Property> points;
  std::vector<Property> boundaries;
  std::vector<Property> materials;
  /// Or circuits.
  std::vector<Property> conductors;
  std::vector<Node> nodes;
  std::vector<Link> links;
  std::vector<Vec2> holes;
  std::vector<Label> labels;

  bool axisymmetric = false;
  double frequency = 0;
  /// As a job file has it, and in metres.
  std::string unit;
  double metres = 1;

  [[nodiscard]] bool magnetic() const { return kind == Kind::magnetic; }
  [[nodiscard]] bool alternates() const { return frequency > 0; }
};

/// By its ending, in any letter case. Throws Mistake for a model of heat flow.
[[nodiscard]] std::optional<Kind> kind_of(const std::string& path);

/// Throws Mistake.
[[nodiscard]] Model parse_model(const std::shared_ptr<const Source>& source, Kind kind);

/// Throws Mistake: "FEATURE is not supported".
[[noreturn]] void refuse(const Place& place, std::string_view feature);

}  // namespace denkai::client::femm
