#pragma once

#include <array>

#include "client/draw/frame.h"
#include "core/post/scenery.h"

namespace denkai::client {

/// What is left of a 3D job's solids, shaded, in parallel projection. Those that would hide others
/// are see-through.
struct SolidImage {
  /// Its window is in the plane of the projection, as are the overview's labels and probes.
  Frame frame;
  post::Overview overview;
  Bitmap bitmap;
  /// Where unit vectors along x, y and z go.
  std::array<Vec2, 3> axes;
};

/// By rows: toward the right, upward and toward the eye.
[[nodiscard]] geometry::Mat3 viewpoint();

/// With the frame's top left corner here.
[[nodiscard]] SolidImage render_solids(const post::Scenery& scenery, Vec2 corner);

/// In the user's coordinates.
[[nodiscard]] geometry::Box3 bounds_of_solids(const post::Scenery& scenery);

/// That of the body's coil or material.
[[nodiscard]] Colour body_colour(const post::Scenery::Body& body);

}  // namespace denkai::client
