#include "client/draw/face_image.h"

#include <algorithm>
#include <cmath>

namespace denkai::client {
namespace {

using geometry::Vec3;
using post::Faces;

constexpr Vec2 largest_face_frame{720, 540};
/// Along each side of a pixel.
constexpr int subpixels = 2;

ColourScale scale_of(const PaintedFaces& painted) {
  const Paint& paint = painted.paints()[painted.main_paint()];
  Coat all{1, Box::far, -Box::far, Box::far, -Box::far};
  for (const Surface& surface : painted.surfaces()) {
    const std::optional<Coat>& coat = surface.coats[painted.main_paint()];
    if (!coat) continue;
    all.least = std::min(all.least, coat->least);
    all.greatest = std::max(all.greatest, coat->greatest);
    if (paint.is_rate && coat->high <= 0) continue;
    all.low = std::min(all.low, paint.is_rate ? std::max(coat->low, 0.0) : coat->low);
    all.high = std::max(all.high, coat->high);
  }
  ColourScale scale = linear_scale(paint.name.title, paint.name.unit, all.low, all.high);
  if (paint.is_rate) {
    scale.ruler = linear_ruler(paint.name.title, scale.low, scale.high, {paint.name.unit}, 7);
  }
  scale.open_below = all.least < scale.low;
  scale.open_above = all.greatest > scale.high;
  return scale;
}

/// Samples with depths.
class Canvas {
 public:
  explicit Canvas(const Frame& frame)
      : fine_{frame.window, {{}, subpixels * pixel_density * frame.size()}},
        width_(static_cast<int>(std::lround(fine_.size().x))),
        height_(static_cast<int>(std::lround(fine_.size().y))),
        depths_(static_cast<std::size_t>(width_) * height_, -Box::far),
        colours_(depths_.size(), paper) {}

  /// `colour_at` takes barycentric coordinates.
  template <class Shader>
  void fill(const std::array<Vec3, 3>& corners, const Shader& colour_at) {
    Box box;
    for (const Vec3 corner : corners) box.add(fine_.place(corner.xy()));
    const Vec2 first = fine_.place(corners[0].xy());
    const Vec2 u = fine_.place(corners[1].xy()) - first;
    const Vec2 v = fine_.place(corners[2].xy()) - first;
    if (cross(u, v) == 0) return;
    for (int y = index(box.low.y, height_); y < index(box.high.y, height_); ++y) {
      for (int x = index(box.low.x, width_); x < index(box.high.x, width_); ++x) {
        const Vec2 p = Vec2{x + 0.5, y + 0.5} - first;
        const double s = cross(p, v) / cross(u, v);
        const double t = cross(u, p) / cross(u, v);
        const Vec3 weights{1 - s - t, s, t};
        const double depth = dot(weights, Vec3{corners[0].z, corners[1].z, corners[2].z});
        if (s < 0 || t < 0 || s + t > 1 || depth <= depths_[y * width_ + x]) continue;
        depths_[y * width_ + x] = depth;
        colours_[y * width_ + x] = colour_at(weights);
      }
    }
  }

  /// Where nothing hides it.
  void trace(Vec3 from, Vec3 to) {
    const int steps = 1 + static_cast<int>(distance(from.xy(), to.xy()) * fine_.scale().x);
    for (int step = 0; step <= steps; ++step) {
      const Vec3 point = lerp(from, to, 1.0 * step / steps);
      const Vec2 p = fine_.place(point.xy());
      for (int y = index(p.y - 1, height_); y < index(p.y + 1, height_); ++y) {
        for (int x = index(p.x - 1, width_); x < index(p.x + 1, width_); ++x) {
          if (point.z + 6 / fine_.scale().x > depths_[y * width_ + x])
            colours_[y * width_ + x] = ink;
        }
      }
    }
  }

  [[nodiscard]] Bitmap develop() const {
    Bitmap bitmap{width_ / subpixels, height_ / subpixels, {}};
    for (int row = 0; row < bitmap.height; ++row) {
      for (int column = 0; column < bitmap.width; ++column) {
        const auto mean = [&](std::uint8_t Colour::*part) {
          int sum = 0;
          for (int k = 0; k < subpixels * subpixels; ++k) {
            const int y = subpixels * row + k / subpixels;
            sum += colours_[y * width_ + subpixels * column + k % subpixels].*part;
          }
          return static_cast<std::uint8_t>(sum / (subpixels * subpixels));
        };
        bitmap.pixels.push_back({mean(&Colour::red), mean(&Colour::green), mean(&Colour::blue)});
      }
    }
    return bitmap;
  }

 private:
  static int index(double at, int end) { return std::clamp<double>(at + 0.5, 0, end); }

  Frame fine_;
  int width_;
  int height_;
  std::vector<double> depths_;
  std::vector<Colour> colours_;
};

Colour dimmed(Colour colour, double light) {
  const auto part = [&](std::uint8_t own) { return static_cast<std::uint8_t>(light * own); };
  return {part(colour.red), part(colour.green), part(colour.blue)};
}

}  // namespace

FaceImage render_faces(const post::Scenery& scenery, const PaintedFaces& painted, Vec2 corner) {
  const Faces& faces = painted.faces();
  const geometry::Mat3 view = viewpoint();
  const auto seen = [&](unsigned node) {
    return view * (faces.nodes[node].position - scenery.window.center());
  };
  FaceImage image{{.overview = scenery.overview}, scale_of(painted)};
  Box& window = image.solids.overview.window;
  for (unsigned node = 0; node < faces.nodes.size(); ++node) window.add(seen(node).xy());
  image.solids.frame =
      Frame::fit(window.grown(0.06 * window.diagonal()), corner, 0, largest_face_frame);
  for (int axis = 0; axis < 3; ++axis) image.solids.axes[axis] = view.transposed()[axis].xy();

  Canvas canvas(image.solids.frame);
  const Faces::Quantity quantity = painted.paints()[painted.main_paint()].quantity;
  for (const Faces::Triangle& triangle : faces.triangles) {
    const Vec3 normal = view * unit(faces.area(triangle));
    const Surface& surface = painted.surfaces()[painted.surface_of(triangle)];
    const std::optional<Coat>& coat = surface.coats[painted.main_paint()];
    if (normal.z <= 0 || (!coat && surface.outer)) continue;
    const double light = 0.88 + 0.12 * std::max(dot(normal, Vec3{-0.3, 0.55, 0.77}), 0.0);
    const auto [a, b, c] = triangle.nodes;
    const Vec3 values{faces.nodes[a].values[quantity], faces.nodes[b].values[quantity],
                      faces.nodes[c].values[quantity]};
    canvas.fill({seen(a), seen(b), seen(c)}, [&](Vec3 weights) {
      if (!coat) return dimmed(solid, light);
      const double position = image.scale.position(coat->factor * dot(weights, values));
      return dimmed(colour_map()[std::lround(255 * position)], light);
    });
  }
  const std::vector<unsigned> ends = post::outline_of(faces);
  for (std::size_t i = 0; i < ends.size(); i += 2) canvas.trace(seen(ends[i]), seen(ends[i + 1]));
  image.solids.bitmap = canvas.develop();
  return image;
}

}  // namespace denkai::client
