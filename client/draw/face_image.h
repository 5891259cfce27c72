#pragma once

#include "client/draw/painted_faces.h"
#include "client/draw/solid_image.h"

namespace denkai::client {

/// The faces in the colours of their main paint, from the same side as `render_solids` shows them.
/// Only faces that look toward the eye are drawn, so a tank's near walls are open.
struct FaceImage {
  SolidImage solids;
  ColourScale scale;
};

/// With the frame's top left corner here.
[[nodiscard]] FaceImage render_faces(const post::Scenery& scenery, const PaintedFaces& painted,
                                     Vec2 corner);

}  // namespace denkai::client
