#pragma once

#include <string_view>
#include <vector>

#include "client/read/dxf/arcs.h"
#include "client/read/dxf/drawing.h"
#include "client/read/dxf/spline.h"

namespace denkai::client::dxf {

/// Takes (u, v) to origin + u x + v y.
struct Frame {
  Vec2 origin;
  Vec2 x{1, 0};
  Vec2 y{0, 1};

  [[nodiscard]] Vec2 vector(Vec2 v) const { return v.x * x + v.y * y; }
  [[nodiscard]] Vec2 point(Vec2 p) const { return origin + vector(p); }
  /// `inner` first, and then this.
  [[nodiscard]] Frame around(const Frame& inner) const {
    return {point(inner.origin), vector(inner.x), vector(inner.y)};
  }
};

/// What an entity draws.
struct Shape {
  /// None turns by much more than a half turn.
  std::vector<Curve> curves;
  Spline spline;
  /// Where the reading may not be what was meant. Each follows the entity's type in a sentence.
  std::vector<std::string_view> caveats;
};

/// Of any entity but an insert, placed by `frame`. Throws Mistake.
[[nodiscard]] Shape shape_of(const Entity& entity, const Frame& frame, const Origin& origin);

/// Where one copy of an insert puts a block with this base point. Throws Mistake.
[[nodiscard]] Frame frame_of(const Entity& insert, Vec2 base, int column, int row,
                             const Origin& origin);

}  // namespace denkai::client::dxf
