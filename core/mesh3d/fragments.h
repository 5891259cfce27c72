#pragma once

#include <vector>

#include "core/model3d/assembly.h"

namespace denkai::mesh3d {

struct Framework;

/// One way to put an assembly to OpenCASCADE. All give the same surfaces, cut up differently.
struct Cut {
  /// The angle at which closed curves and revolutions begin.
  double seam = 0;
  /// How many pieces they are made of.
  int sectors = 1;
  /// Things are taken to meet at this fraction of the device's size, or else at about 1e-9.
  double fuzz = 0;
};

/// Throws SolveError for a solid that no `Cut` would help.
void check_drawable(const model3d::Assembly& assembly);

/// Draws the solids' surfaces in Gmsh's model, but of the framework only the panels that are cut.
/// Cuts them with each other into faces that meet only at their edges. Returns the area that was
/// drawn of each solid. Throws Failure.
[[nodiscard]] std::vector<double> make_fragments(const model3d::Assembly& assembly,
                                                 const Framework& framework, const Cut& cut);

}  // namespace denkai::mesh3d
