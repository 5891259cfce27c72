#pragma once

#include <vector>

#include "core/geometry/figure.h"
#include "core/model/checks.h"

namespace denkai::v1 {
class Shape;
}

namespace denkai::model {

/// A shape with its transforms. It is drawn about a point of its own, so that it keeps its digits
/// however far from the origin it stands.
class Drawing {
 public:
  /// Throws InputError, and GeometryError for a plate too thick for its bends.
  Drawing(const v1::Shape& shape, const Path& path);

  [[nodiscard]] int copies() const { return copies_; }
  /// A `region` has no strokes of its own.
  [[nodiscard]] const geometry::Figure& figure() const { return figure_; }
  /// Where a copy's own point goes. That of a `region` is the one that it was given.
  [[nodiscard]] geometry::Vec2 anchor(int copy, geometry::Vec2 origin) const;
  /// One copy, in coordinates measured from `origin`.
  [[nodiscard]] geometry::Figure place(int copy, geometry::Vec2 origin) const;

 private:
  struct Motion {
    double angle = 0;
    geometry::Vec2 about;
    geometry::Vec2 move;
  };

  void draw(const v1::Shape& shape, const Path& path);

  geometry::Figure figure_;
  geometry::Vec2 anchor_;
  Motion first_;
  Motion step_;
  int copies_ = 1;
};

/// How many a shape has, counting the original. Throws InputError.
[[nodiscard]] int count_copies(const v1::Shape& shape, const Path& path);

inline constexpr int max_curves = 20'000;

}  // namespace denkai::model
