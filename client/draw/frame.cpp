#include "client/draw/frame.h"

#include <algorithm>
#include <cmath>

namespace denkai::client {
namespace {

/// The longer side over the shorter: the most that is drawn to scale, and what is drawn beyond it.
constexpr double most_slender = 16;
constexpr double stretched_ratio = 4;

}  // namespace

Frame Frame::fit(const Box& window, Vec2 corner, double margin, Vec2 largest) {
  const Vec2 extent = window.high - window.low;
  const double ratio = extent.y / extent.x;
  double stretch = 1;
  if (const double slenderness = std::max(ratio, 1 / ratio); slenderness > most_slender) {
    const double decade = std::pow(10.0, std::floor(std::log10(slenderness / stretched_ratio)));
    const double factor = std::round(slenderness / stretched_ratio / decade) * decade;
    stretch = ratio < 1 ? factor : 1 / factor;
  }
  const Vec2 shape{extent.x, stretch * extent.y};
  const Vec2 padded = shape + 2 * margin * std::max(shape.x, shape.y) * Vec2{1, 1};
  const double scale = std::min(largest.x / padded.x, largest.y / padded.y);
  // Even, so that the frame is a whole number of a PNG file's pixels.
  const Vec2 size{2 * std::round(scale * padded.x / 2), 2 * std::round(scale * padded.y / 2)};
  const Vec2 half = Vec2{size.x, size.y / stretch} / (2 * scale);
  return {{window.center() - half, window.center() + half}, {corner, corner + size}};
}

Path Frame::place(const Path& path) const {
  Path placed(path.size());
  std::ranges::transform(path, placed.begin(), [&](Vec2 point) { return place(point); });
  return thinned(placed, 0.04);
}

// Douglas and Peucker's method.
Path thinned(const Path& path, double tolerance) {
  if (path.size() < 3) return path;
  Path kept{path.front()};
  std::size_t from = 0;
  for (std::vector<std::size_t> ends{path.size() - 1}; !ends.empty();) {
    const Vec2 a = path[from];
    const Vec2 b = path[ends.back()];
    std::size_t farthest = from;
    double greatest = tolerance;
    for (std::size_t i = from + 1; i < ends.back(); ++i) {
      const double gap = a == b ? distance(path[i], a) : distance_to_segment(path[i], a, b);
      if (gap <= greatest) continue;
      greatest = gap;
      farthest = i;
    }
    if (farthest != from) {
      ends.push_back(farthest);
      continue;
    }
    kept.push_back(b);
    from = ends.back();
    ends.pop_back();
  }
  return kept;
}

}  // namespace denkai::client
