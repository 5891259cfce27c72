#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/read/dxf/groups.h"
#include "core/geometry/plane.h"

namespace denkai::client::dxf {

/// In the whole file. Entities count with their vertices, and with the layers and the blocks.
inline constexpr std::size_t max_entities = 500'000;
inline constexpr std::size_t max_numbers = 4'000'000;

/// As the file has it. What it means is worked out only if it is used.
struct Entity {
  enum class Kind {
    line,
    arc,
    circle,
    ellipse,
    light_polyline,
    polyline,
    vertex,
    spline,
    insert,
    /// Part of the device, in a form that cannot be read.
    unreadable,
    /// Perhaps part of the device, perhaps decoration.
    doubtful,
  };
  struct Group {
    int code;
    double value;
  };

  Kind kind = Kind::doubtful;
  /// Among the drawing's.
  int layer = 0;
  std::size_t position = 0;
  /// An insert's block; of all others, the type.
  std::string name;
  std::vector<Group> groups;
  std::vector<Entity> vertices;

  /// The first value with this code.
  [[nodiscard]] std::optional<double> find(int code) const;
  [[nodiscard]] std::vector<double> all(int code) const;
  /// Whether group 70 has any of these bits.
  [[nodiscard]] bool flagged(unsigned bits) const;
};

struct Layer {
  std::string name;
  bool off = false;
  bool frozen = false;
};

struct Block {
  geometry::Vec2 base;
  std::vector<Entity> entities;
  /// Why it cannot be inserted, if it cannot.
  std::string fault;
};

struct LengthUnit {
  std::string_view name;
  double metres = 1;
};

/// A DXF file without its annotations and its paper space.
struct Drawing {
  Origin origin;
  std::optional<LengthUnit> unit;
  /// The first is layer "0".
  std::vector<Layer> layers;
  /// By folded name.
  std::map<std::string, Block> blocks;
  std::vector<Entity> entities;
  /// Some insert shows only a part of its block.
  bool clips_blocks = false;
};

/// Reads text or binary DXF of any version. Throws Mistake.
[[nodiscard]] Drawing parse_dxf(const std::string& path, std::string_view bytes);

}  // namespace denkai::client::dxf
