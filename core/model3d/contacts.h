#pragma once

#include <vector>

#include "core/model/settings.h"
#include "core/model3d/assembly.h"

namespace denkai::model3d {

/// For each triangle of a faceted solid: whether another surface crosses or all but touches it,
/// other than by sharing its nodes. Only those need booleans.
[[nodiscard]] std::vector<bool> find_contacts(const Assembly& assembly, int solid);

/// Makes curved patches of the facets that are too fine to matter one by one, at the tolerance or
/// to a grid. The surfaces stay as they are. The assembly's contacts must be known.
void smooth_facets(const v1::Problem& problem, const model::Settings& settings, Assembly& assembly,
                   model::Warnings& warnings);

}  // namespace denkai::model3d
