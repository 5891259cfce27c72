#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/triangles.h"

namespace denkai::client {

/// The surfaces of an STL file, mended, in the file's own unit.
struct Stl {
  /// Bodies that neither cross nor touch each other.
  struct Part {
    geometry::Triangles triangles;
    bool open = false;
  };
  /// An opening in a surface.
  struct Gap {
    geometry::Vec3 where;
    /// It is so small that the surface is nearly closed.
    bool is_hole = false;
  };

  /// The closed ones first.
  std::vector<Part> parts;
  /// In the most nearly closed of the open surfaces.
  std::optional<Gap> gap;
  std::vector<std::string> notes;
};

/// Text or binary. Throws Mistake.
[[nodiscard]] Stl parse_stl(const std::string& name, std::string_view bytes);

}  // namespace denkai::client
