#pragma once

#include <optional>
#include <vector>

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

/// The t at which `from` + t `along` lies in a facet, if it ever does.
[[nodiscard]] std::optional<double> pierce(const model3d::Facet& facet, Vec3 from, Vec3 along);

/// Splits triangles that cut through others, as the chords of close surfaces can. Returns spots for
/// what that does not mend, and for triangles that stand askew on their surface; with none, the
/// shell is sound.
[[nodiscard]] std::vector<Spot> untangle(Shell& shell);

}  // namespace denkai::mesh3d
