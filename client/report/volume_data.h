#pragma once

#include <nlohmann/json_fwd.hpp>

#include "client/draw/slices.h"

namespace denkai::client {

/// What the page cuts its slices from and draws its solids with, reduced if it is too large.
/// Positions are measured from the window's centre.
///
/// "values" has ten numbers for each node: its position, its potential above "level", and its field
/// and flux density. "nodes", "regions" and each surface's "facets" are indices, as in a Volume.
[[nodiscard]] nlohmann::json volume_data(const Slices& slices, bool on_grid);

}  // namespace denkai::client
