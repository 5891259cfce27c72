#pragma once

#include "client/draw/drawing.h"

namespace denkai::client {

/// A window on the model, and the rectangle of a drawing that shows it.
struct Frame {
  /// In metres.
  Box window;
  Box rectangle;

  /// A frame for a picture, with its top left corner here. It is to scale, unless the window is so
  /// slender that it would show next to nothing. The margin is a fraction of its longer side.
  [[nodiscard]] static Frame fit(const Box& window, Vec2 corner, double margin,
                                 Vec2 largest = {800, 600});

  [[nodiscard]] Vec2 size() const { return rectangle.high - rectangle.low; }
  /// Pixels per metre, along x and y.
  [[nodiscard]] Vec2 scale() const {
    return {size().x / (window.high.x - window.low.x), size().y / (window.high.y - window.low.y)};
  }
  /// How many times taller than it is the model looks.
  [[nodiscard]] double stretch() const { return scale().y / scale().x; }

  [[nodiscard]] Vec2 place(Vec2 point) const {
    return rectangle.low +
           Vec2{(point.x - window.low.x) * scale().x, (window.high.y - point.y) * scale().y};
  }
  /// Without the points that make no visible difference.
  [[nodiscard]] Path place(const Path& path) const;
};

/// A path through some of the points, the ends among them, that passes this near to all the rest.
[[nodiscard]] Path thinned(const Path& path, double tolerance);

}  // namespace denkai::client
