#include <algorithm>
#include <cmath>
#include <ostream>

#include "client/draw/drawing.h"
#include "client/draw/encoding.h"
#include "client/draw/font.h"

namespace denkai::client {
namespace {

/// Paints marks on paper, with smooth edges.
class Painter {
 public:
  explicit Painter(Vec2 size)
      : bitmap_{pixels(size.x), pixels(size.y), {}}, coverage_(bitmap_.width * bitmap_.height) {
    bitmap_.pixels.assign(coverage_.size(), paper);
  }

  void paint(const std::vector<Drawing::Mark>& marks, const Box& clip) {
    left_ = pixels(clip.low.x);
    right_ = pixels(clip.high.x);
    top_ = pixels(clip.low.y);
    bottom_ = pixels(clip.high.y);
    for (const Drawing::Mark& mark : marks) std::visit([&](const auto& kind) { add(kind); }, mark);
  }

  [[nodiscard]] const Bitmap& bitmap() const { return bitmap_; }

 private:
  static int pixels(double length) { return static_cast<int>(std::lround(pixel_density * length)); }
  static int floor_within(double value, int least, int most) {
    return static_cast<int>(std::clamp<double>(value, least, most));
  }

  void blend(int index, Colour colour, double coverage) {
    const int share = static_cast<int>(std::min(coverage, 1.0) * colour.alpha);
    Colour& pixel = bitmap_.pixels[index];
    const auto mix = [&](int under, int over) {
      return static_cast<std::uint8_t>((under * (255 - share) + over * share + 127) / 255);
    };
    pixel = {mix(pixel.red, colour.red), mix(pixel.green, colour.green),
             mix(pixel.blue, colour.blue)};
  }

  /// A mark gathers its coverage first, so that where it overlaps itself it gets no darker.
  float& coverage(int x, int y) {
    const int index = y * bitmap_.width + x;
    if (coverage_[index] == 0) touched_.push_back(index);
    return coverage_[index];
  }

  void apply(Colour colour) {
    for (const int index : touched_) {
      blend(index, colour, coverage_[index]);
      coverage_[index] = 0;
    }
    touched_.clear();
  }

  void cover_span(int y, double from, double to, double weight) {
    const int end = floor_within(to + 1, left_, right_);
    for (int x = floor_within(from, left_, right_); x < end; ++x) {
      coverage(x, y) += weight * std::max(std::min(to, x + 1.0) - std::max(from, 1.0 * x), 0.0);
    }
  }

  void add(const Drawing::Fill& fill) {
    constexpr int lines_per_row = 4;
    std::vector<std::pair<int, double>> crossings;
    for (const Path& loop : fill.loops) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const Vec2 a = pixel_density * loop[i];
        const Vec2 b = pixel_density * loop[(i + 1) % loop.size()];
        const auto line_at = [&](double y) {
          return floor_within(lines_per_row * y + 0.5, lines_per_row * top_,
                              lines_per_row * bottom_);
        };
        for (int line = line_at(std::min(a.y, b.y)); line < line_at(std::max(a.y, b.y)); ++line) {
          const double y = (line + 0.5) / lines_per_row;
          crossings.emplace_back(line, std::lerp(a.x, b.x, (y - a.y) / (b.y - a.y)));
        }
      }
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
      cover_span(crossings[i].first / lines_per_row, crossings[i].second, crossings[i + 1].second,
                 1.0 / lines_per_row);
    }
    apply(fill.colour);
  }

  void cover_segment(Vec2 a, Vec2 b, double width) {
    const double reach = width / 2 + 0.5;
    const int end_row = floor_within(std::max(a.y, b.y) + reach + 1, top_, bottom_);
    for (int y = floor_within(std::min(a.y, b.y) - reach, top_, bottom_); y < end_row; ++y) {
      const auto x_at = [&](double height, double if_level) {
        const double t = a.y == b.y ? if_level : (height - a.y) / (b.y - a.y);
        return std::lerp(a.x, b.x, std::clamp(t, 0.0, 1.0));
      };
      const auto [from, to] = std::minmax({x_at(y + 0.5 - reach, 0), x_at(y + 0.5 + reach, 1)});
      const int end = floor_within(to + reach + 1, left_, right_);
      for (int x = floor_within(from - reach, left_, right_); x < end; ++x) {
        const double covered = reach - distance_to_segment(Vec2{x + 0.5, y + 0.5}, a, b);
        if (covered <= 0) continue;
        float& so_far = coverage(x, y);
        so_far = std::max<float>(so_far, covered);
      }
    }
  }

  void add(const Drawing::Stroke& stroke) {
    for (const Path& path : stroke.paths) {
      for (std::size_t i = 1; i < path.size(); ++i) {
        if (path[i - 1] == path[i]) continue;
        cover_segment(pixel_density * path[i - 1], pixel_density * path[i],
                      pixel_density * stroke.width);
      }
    }
    apply(stroke.colour);
  }

  void add(const Drawing::Text& text) {
    const int back = pixels(text_width(text.text, text.size) * static_cast<int>(text.anchor) / 2);
    render_text(text.text, pixel_density * text.size, [&](int along, int down, double covered) {
      const int x = pixels(text.at.x) + (text.turned ? down : along - back);
      const int y = pixels(text.at.y) + (text.turned ? back - along : down);
      if (x < left_ || x >= right_ || y < top_ || y >= bottom_) return;
      blend(y * bitmap_.width + x, text.colour, covered);
    });
  }

  void add(const Drawing::Image& image) {
    const int left = pixels(image.box.low.x);
    const int top = pixels(image.box.low.y);
    const int width = pixels(image.box.high.x) - left;
    const int height = pixels(image.box.high.y) - top;
    const Bitmap& source = image.bitmap;
    for (int y = std::max(top, top_); y < std::min(top + height, bottom_); ++y) {
      const int row = (y - top) * source.height / height;
      for (int x = std::max(left, left_); x < std::min(left + width, right_); ++x) {
        const int column = (x - left) * source.width / width;
        blend(y * bitmap_.width + x, source.pixels[row * source.width + column], 1);
      }
    }
  }

  Bitmap bitmap_;
  std::vector<float> coverage_;
  std::vector<int> touched_;
  // The pixels that may be painted, less the right and the bottom.
  int left_ = 0;
  int right_ = 0;
  int top_ = 0;
  int bottom_ = 0;
};

}  // namespace

void write_png(std::ostream& out, const Drawing& drawing) {
  Painter painter(drawing.size);
  for (const auto& [frame, marks] : drawing.plots) painter.paint(marks, frame);
  painter.paint(drawing.annotations, {{}, drawing.size});
  out << png_bytes(painter.bitmap());
}

}  // namespace denkai::client
