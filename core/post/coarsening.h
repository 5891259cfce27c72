#pragma once

#include "core/post/volume.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {

/// A field of degree 1 for looking at, in which up to `group_size` neighbouring corners have become
/// one of them. Surfaces keep their sharp edges, the two sides of an interface still meet, and the
/// two sides of a sheet or a thin layer stay apart. A few tetrahedra may be turned inside out.
[[nodiscard]] v1::Field coarsen(const Volume& volume, std::span<const SurfaceFacet> surface,
                                int group_size);

}  // namespace denkai::post
