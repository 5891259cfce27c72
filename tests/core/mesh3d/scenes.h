#pragma once

#include <cstdint>
#include <string>

#include "core/model3d/assembly.h"

namespace denkai::testing {

/// From the text of a Problem's `geometry` and `outside`. Throws InputError.
[[nodiscard]] model3d::Assembly assemble(const std::string& shapes);

[[nodiscard]] std::string vector_text(geometry::Vec3 p);
/// `rest` is more of the shape's fields, such as its material.
[[nodiscard]] std::string box(geometry::Vec3 from, geometry::Vec3 to, const std::string& rest = "");
[[nodiscard]] std::string sphere(geometry::Vec3 center, double radius,
                                 const std::string& rest = "");
[[nodiscard]] std::string cylinder(geometry::Vec3 from, geometry::Vec3 to, double radius,
                                   const std::string& rest = "");

/// Up to five solids and sheets of any kind, at any scale, in a box, in open space or alone. In
/// half of all scenes, they lie on a coarse lattice, so that surfaces coincide and touch.
[[nodiscard]] std::string random_scene(std::uint64_t seed);

}  // namespace denkai::testing
