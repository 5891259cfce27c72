#pragma once

#include <iosfwd>
#include <string>
#include <variant>
#include <vector>

#include "client/draw/colours.h"
#include "core/geometry/plane.h"

namespace denkai::client {

using geometry::Box;
using geometry::Vec2;
using Path = std::vector<Vec2>;

struct Bitmap {
  int width = 0;
  int height = 0;
  /// Row by row, from the top.
  std::vector<Colour> pixels;
};

/// A picture in no particular format. Lengths are in CSS pixels, and y runs down.
struct Drawing {
  /// The points inside an odd number of the loops.
  struct Fill {
    std::vector<Path> loops;
    Colour colour;
  };

  struct Stroke {
    std::vector<Path> paths;
    Colour colour;
    double width = 1;
  };

  /// One line of printable UTF-8.
  struct Text {
    enum class Anchor { start, middle, end };
    std::string text;
    /// On the baseline.
    Vec2 at;
    double size = 12;
    Anchor anchor = Anchor::start;
    Colour colour = ink;
    /// Reads upward.
    bool turned = false;
  };

  /// Stretched over its box.
  struct Image {
    Bitmap bitmap;
    Box box;
  };

  using Mark = std::variant<Fill, Stroke, Text, Image>;

  /// Its marks are painted only within its frame.
  struct Plot {
    Box frame;
    std::vector<Mark> marks;
  };

  std::string title;
  Vec2 size;
  /// Painted first.
  std::vector<Plot> plots;
  std::vector<Mark> annotations;
};

/// A PNG file has this many pixels to each CSS pixel.
inline constexpr double pixel_density = 1.5;

void write_svg(std::ostream& out, const Drawing& drawing);
void write_png(std::ostream& out, const Drawing& drawing);

/// Closed, by repeating the first corner.
[[nodiscard]] inline Path outline_of(const Box& box) {
  return {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};
}

}  // namespace denkai::client
