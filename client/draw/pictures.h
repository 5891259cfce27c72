#pragma once

#include <string>

#include "client/draw/equipotentials.h"
#include "client/draw/field_image.h"
#include "client/draw/painted_faces.h"
#include "client/draw/slices.h"
#include "core/post/overview.h"

namespace denkai::client {

/// Where a picture shows the model.
[[nodiscard]] Frame picture_frame(const post::Overview& overview);

/// The shapes in their materials' colours, with their names, coils and conditions.
[[nodiscard]] Drawing draw_geometry(const std::string& title, const post::Overview& overview);

/// The field's magnitude in colour, under equipotentials, outlines and names. `image` must be of
/// the `picture_frame`.
[[nodiscard]] Drawing draw_field(const std::string& title, const post::Overview& overview,
                                 const FieldImage& image, const Equipotentials& equipotentials);

/// The same two for a 3D job: its solids seen from above and aside, and its slices in a row.
[[nodiscard]] Drawing draw_geometry(const std::string& title, const post::Scenery& scenery);
[[nodiscard]] Drawing draw_field(const std::string& title, const Slices& slices);

/// In place of the slices of a field that has no tetrahedra.
[[nodiscard]] Drawing draw_field(const std::string& title, const post::Scenery& scenery,
                                 const PaintedFaces& painted);

}  // namespace denkai::client
