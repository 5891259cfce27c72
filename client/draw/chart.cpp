#include "client/draw/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "client/draw/font.h"
#include "client/draw/scales.h"
#include "core/constants.h"

namespace denkai::client {
namespace {

using Anchor = Drawing::Text::Anchor;

constexpr Vec2 plot_size{400, 290};
constexpr double text_size = 12;
constexpr double legend_step = 18;
constexpr double widest_label = 220;
constexpr int most_labels = 16;
constexpr int distinct_colours = 8;
/// With more points than this, a chart leaves out plain markers and the bars too short to see.
constexpr std::size_t most_markers = 1000;
constexpr double marker_radius = 2.5;
constexpr double cap_reach = 5;
constexpr Colour grid_colour = Colour::hex(0xe8ebf0);

/// How values become fractions of an axis.
class Scale {
 public:
  /// A linear axis shows each value's whole error bar.
  Scale(const Chart::Axis& axis, const std::vector<double>& values,
        const std::vector<double>& errors) {
    const auto [least, most] = std::ranges::minmax(values);
    if (axis.logarithmic && least < most && (least > 0 || most < 0)) sign_ = least > 0 ? 1 : -1;
    low_ = warped(least);
    high_ = warped(most);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const double reach = sign_ == 0 ? errors[i] : std::min(errors[i], 0.9 * std::abs(values[i]));
      low_ = std::min(low_, warped(values[i] - reach));
      high_ = std::max(high_, warped(values[i] + reach));
    }
    const double size = std::max(std::abs(low_), std::abs(high_));
    // Rounding alone must not look like a trend.
    const bool is_flat = high_ - low_ <= 1e-10 * size;
    const double margin = is_flat ? (size > 0 ? size / 10 : 1) : (high_ - low_) / 20;
    low_ -= margin;
    high_ += margin;

    const double largest = std::max(std::abs(least), std::abs(most));
    const Unit unit =
        axis.takes_prefix && largest > 0 ? prefixed_unit(axis.unit, largest) : Unit{axis.unit, 1};
    ruler_ =
        sign_ == 0 ? linear_ruler(axis.name, low_, high_, unit, 7) : log_ruler(axis.name, unit);
  }

  /// Clamped to a little beyond the ends.
  [[nodiscard]] double position(double value) const {
    if (sign_ != 0 && sign_ * value <= 0) return sign_ > 0 ? -0.1 : 1.1;
    return std::clamp((warped(value) - low_) / (high_ - low_), -0.1, 1.1);
  }

  [[nodiscard]] const Ruler& ruler() const { return ruler_; }

 private:
  [[nodiscard]] double warped(double value) const {
    return sign_ == 0 ? value : sign_ * std::log10(sign_ * value);
  }

  [[nodiscard]] Ruler log_ruler(const std::string& name, const Unit& unit) const {
    const auto [first, last] = std::minmax({sign_ * low_, sign_ * high_});
    const double decades = last - first;
    if (decades < 1) return narrow_log_ruler(name, unit);
    Ruler ruler{unit.name.empty() ? name : fmt::format("{} ({})", name, unit.name), {}};
    const int stride = static_cast<int>(decades / 8) + 1;
    for (int power = static_cast<int>(std::floor(first)); power <= last; ++power) {
      for (int digit = 1; digit < (stride == 1 ? 10 : 2); ++digit) {
        const double size = digit * std::pow(10.0, power);
        const double at = position(sign_ * size);
        if (at < 0 || at > 1) continue;
        const bool major =
            digit == 1 ? power % stride == 0 : (digit == 2 || digit == 5) && decades < 2.5;
        ruler.ticks.push_back(
            {at, major ? fmt::format("{}{:g}", sign_ < 0 ? "−" : "", size / unit.size) : ""});
      }
    }
    return ruler;
  }

  /// Evenly spaced values, each in its logarithmic place.
  [[nodiscard]] Ruler narrow_log_ruler(const std::string& name, const Unit& unit) const {
    const double low = sign_ * std::pow(10.0, sign_ * low_);
    const double high = sign_ * std::pow(10.0, sign_ * high_);
    Ruler ruler = linear_ruler(name, low, high, unit, 6);
    for (Ruler::Tick& tick : ruler.ticks)
      tick.position = position(std::lerp(low, high, tick.position));
    return ruler;
  }

  /// Of the values on a logarithmic axis; 0 on a linear one.
  double sign_ = 0;
  double low_ = 0;
  double high_ = 0;
  Ruler ruler_;
};

Path disc(Vec2 centre, double radius) {
  constexpr int corners = 12;
  Path path;
  for (int i = 0; i < corners; ++i) {
    path.push_back(centre + radius * geometry::direction(2 * pi * i / corners));
  }
  return path;
}

Colour curve_colour(int index, int count) {
  if (count <= distinct_colours) return condition_colour(index);
  return colour_map().at(index * 230 / (count - 1));  // the palest would fade on paper
}

class ChartPainter {
 public:
  ChartPainter(const Chart& chart, Scale x, Scale y) : x_(std::move(x)), y_(std::move(y)) {
    double widest_tick = 0;
    for (const Ruler::Tick& tick : y_.ruler().ticks) {
      widest_tick = std::max(widest_tick, text_width(tick.text, text_size));
    }
    const Vec2 corner{std::ceil(widest_tick) + 40, 40};
    plot_.frame = {corner, corner + plot_size};
    drawing_.size = plot_.frame.high + Vec2{24, 50};
    drawing_.title = chart.title;
    write({fitted_text(chart.title, 14, plot_size.x), {corner.x, 26}, 14});
    draw_axes();
    for (const Chart::Curve& curve : chart.curves) points_ += curve.points.size();
    const int count = static_cast<int>(chart.curves.size());
    for (int i = 0; i < count; ++i) draw_curve(chart.curves[i], curve_colour(i, count));
    if (!chart.curves.front().label.empty()) draw_legend(chart.curves);
  }

  [[nodiscard]] Drawing take() {
    drawing_.plots.push_back(std::move(plot_));
    return std::move(drawing_);
  }

 private:
  [[nodiscard]] Vec2 at(double across, double up) const {
    return plot_.frame.low + Vec2{across * plot_size.x, (1 - up) * plot_size.y};
  }

  void write(Drawing::Text text) { drawing_.annotations.emplace_back(std::move(text)); }

  void draw_axes() {
    Drawing::Stroke grid{.colour = grid_colour};
    for (const auto& [position, text] : x_.ruler().ticks) {
      grid.paths.push_back({at(position, 0), at(position, 1)});
      if (!text.empty()) write({text, at(position, 0) + Vec2{0, 17}, text_size, Anchor::middle});
    }
    for (const auto& [position, text] : y_.ruler().ticks) {
      grid.paths.push_back({at(0, position), at(1, position)});
      if (!text.empty()) write({text, at(0, position) + Vec2{-6, 4}, text_size, Anchor::end});
    }
    plot_.marks.emplace_back(std::move(grid));
    drawing_.annotations.emplace_back(Drawing::Stroke{{outline_of(plot_.frame)}, faint_ink});
    write({fitted_text(x_.ruler().title, text_size, plot_size.x), at(0.5, 0) + Vec2{0, 38},
           text_size, Anchor::middle});
    write({fitted_text(y_.ruler().title, text_size, plot_size.y + 60),
           {20, at(0, 0.5).y},
           text_size,
           Anchor::middle,
           ink,
           true});
  }

  void draw_curve(const Chart::Curve& curve, Colour colour) {
    Drawing::Stroke line{{Path()}, colour, 1.5};
    Drawing::Stroke bars{.colour = colour};
    std::vector<Drawing::Mark> markers;
    for (const auto& [x, y, error, doubtful] : curve.points) {
      if (std::isnan(y)) {
        line.paths.emplace_back();
        continue;
      }
      const Vec2 point = at(x_.position(x), y_.position(y));
      // Twice at the start, so that a lone point is a line too.
      line.paths.back().insert(line.paths.back().end(), line.paths.back().empty() ? 2 : 1, point);
      const Vec2 bottom = at(x_.position(x), y_.position(y - error));
      const Vec2 top = at(x_.position(x), y_.position(y + error));
      const Vec2 cap{cap_reach, 0};
      if (points_ <= most_markers ? error > 0 : bottom.y - top.y > 1) {
        bars.paths.insert(bars.paths.end(),
                          {{bottom, top}, {bottom - cap, bottom + cap}, {top - cap, top + cap}});
      }
      if (points_ > most_markers && !doubtful) continue;
      markers.emplace_back(
          Drawing::Fill{{disc(point, marker_radius + (doubtful ? 1 : 0))}, colour});
      if (doubtful) markers.emplace_back(Drawing::Fill{{disc(point, marker_radius)}, paper});
    }
    plot_.marks.emplace_back(std::move(line));
    plot_.marks.emplace_back(std::move(bars));
    plot_.marks.insert(plot_.marks.end(), markers.begin(), markers.end());
  }

  /// Of many curves it names some, from the first to the last.
  void draw_legend(const std::vector<Chart::Curve>& curves) {
    const int count = static_cast<int>(curves.size());
    const int shown = std::min(count, most_labels);
    for (int row = 0; row < shown; ++row) {
      const int index = shown == count ? row : row * (count - 1) / (shown - 1);
      const Vec2 start = at(1, 1) + Vec2{14, 8 + row * legend_step};
      const std::string label = fitted_text(curves[index].label, text_size, widest_label);
      drawing_.annotations.emplace_back(
          Drawing::Stroke{{{start, start + Vec2{18, 0}}}, curve_colour(index, count), 2.5});
      write({label, start + Vec2{26, 4}, text_size});
      drawing_.size.x =
          std::max(drawing_.size.x, std::ceil(start.x + 36 + text_width(label, text_size)));
    }
  }

  Scale x_;
  Scale y_;
  std::size_t points_ = 0;
  Drawing::Plot plot_;
  Drawing drawing_;
};

}  // namespace

Drawing draw_chart(const Chart& chart) {
  std::vector<double> xs;
  std::vector<double> ys;
  std::vector<double> errors;
  for (const Chart::Curve& curve : chart.curves) {
    for (const Chart::Point& point : curve.points) {
      xs.push_back(point.x);
      if (std::isnan(point.y)) continue;
      ys.push_back(point.y);
      errors.push_back(std::isfinite(point.error) ? point.error : 0);
    }
  }
  return ChartPainter(chart, Scale(chart.x, xs, {}), Scale(chart.y, ys, errors)).take();
}

}  // namespace denkai::client
