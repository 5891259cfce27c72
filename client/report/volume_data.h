#pragma once

#include <nlohmann/json_fwd.hpp>

#include "client/draw/slices.h"

namespace denkai::client {

/// What the page cuts its slices from, reduced if it would take over `most_bytes`.
/// Positions are measured from the window's centre.
///
/// "values" has ten numbers for each node: its position, its potential above "level", and its field
/// and flux density. "nodes", "regions" and each outline's "facets" are indices, as in a Volume.
[[nodiscard]] nlohmann::json volume_data(const Slices& slices, bool on_grid, double most_bytes);

}  // namespace denkai::client
