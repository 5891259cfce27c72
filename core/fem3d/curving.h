#pragma once

#include "core/fem3d/mesh.h"
#include "core/mesh3d/mesher.h"
#include "core/parallel.h"

namespace denkai::fem3d {

/// The mesher's tetrahedra, curved onto the true surfaces. The model must have been made from their
/// skin. An edge that would fold an element is curved less, which the error estimate then sees.
[[nodiscard]] Mesh curve(const mesh3d::Mesh& straight, std::shared_ptr<const model3d::Model> model,
                         int order, const Crew& crew);

}  // namespace denkai::fem3d
