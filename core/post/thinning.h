#pragma once

#include "core/post/faces.h"

namespace denkai::post {

/// The faces without the nodes that add least to their shape and their values, by area. Those that
/// remain keep their own. Stops at about `most_nodes`, or when all the rest are corners.
[[nodiscard]] Faces thinned(Faces faces, std::size_t most_nodes);

}  // namespace denkai::post
