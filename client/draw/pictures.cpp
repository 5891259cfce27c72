#include "client/draw/pictures.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "client/draw/captions.h"
#include "client/draw/face_image.h"
#include "client/draw/font.h"
#include "client/draw/labels.h"
#include "client/draw/markers.h"
#include "client/draw/solid_image.h"

namespace denkai::client {
namespace {

using post::Overview;
using Anchor = Drawing::Text::Anchor;
using Kind = Overview::Outline::Kind;

constexpr Vec2 frame_corner{76, 62};
constexpr double least_width = 600;
constexpr double least_side_height = 200;
constexpr double bar_width = 16;
constexpr double small_text = 11;
constexpr double tick_length = 4;

/// The pattern of a centre line, along a straight path.
std::vector<Path> dash_dotted(Vec2 from, Vec2 to) {
  constexpr double period = 24;
  const double length = distance(from, to);
  const auto at = [&](double along) { return lerp(from, to, std::min(along / length, 1.0)); };
  std::vector<Path> dashes;
  for (int n = 0; n * period < length; ++n) {
    dashes.push_back({at(n * period), at(n * period + 14)});
    dashes.push_back({at(n * period + 18), at(n * period + 20)});
  }
  return dashes;
}

struct KeyEntry {
  std::string text;
  Colour colour;
  /// Of its swatch.
  double half_height = 0;
};

std::vector<KeyEntry> key_entries(const Overview& overview) {
  std::vector<KeyEntry> entries;
  for (int m = 0; m < std::ssize(overview.materials); ++m) {
    const auto& [name, values, skin_depth] = overview.materials[m];
    const double remanence = overview.magnetic && !overview.harmonic()
                                 ? norm(lifted(values.remanence, values.along_z.remanence))
                                 : 0;
    entries.push_back({remanence > 0 ? name + ": " + quantity_text(remanence, "T") : name,
                       material_colour(m), 6});
  }
  for (int c = 0; c < std::ssize(overview.coils); ++c) {
    const Overview::Coil& coil = overview.coils[c];
    entries.push_back({coil.name + ": " + drive_text(coil, overview), coil_colour(c), 6});
  }
  for (int c = 0; c < std::ssize(overview.conditions); ++c) {
    const Overview::Condition& condition = overview.conditions[c];
    entries.push_back(
        {condition.name + ": " + condition_text(condition), condition_colour(c), 1.5});
  }
  if (overview.magnetic && overview.applied_field.value_or(geometry::Vec3{}) != geometry::Vec3{}) {
    entries.push_back({"applied field: " + applied_field_text(overview)});
  }
  return entries;
}

/// What the geometry's picture needs explained.
std::string legend_of(const Overview& overview) {
  const auto is_solid = [](const Overview::Body& body) { return body.material < 0; };
  const auto arrows =
      std::ranges::count(overview.markers, Overview::Marker::Kind::arrow, &Overview::Marker::kind);
  std::vector<std::string> remarks;
  if (std::ranges::any_of(overview.bodies, is_solid))
    remarks.emplace_back("Grey is not part of the domain");
  if (arrows < std::ssize(overview.markers))
    remarks.emplace_back("Current: ⊙ out of the page, ⊗ into it");
  if (arrows > 0) remarks.emplace_back("Arrows: remanence");
  return fmt::format("{}", fmt::join(remarks, ". "));
}

/// Puts one plot of a picture together, from the bottom layer up.
class Composer {
 public:
  /// Adds a plot to the drawing, which with the overview must outlive it.
  Composer(const Overview& overview, const Frame& frame, Drawing& drawing)
      : overview_(overview),
        frame_(frame),
        box_(frame_.rectangle),
        side_{box_.high.x + 26, box_.low.y},
        side_height_(std::max(frame_.size().y, least_side_height)),
        drawing_(drawing) {
    drawing.plots.push_back({box_});
  }

  void paint(Drawing::Mark mark) { drawing_.plots.back().marks.push_back(std::move(mark)); }
  void annotate(Drawing::Mark mark) { drawing_.annotations.push_back(std::move(mark)); }

  void add_bodies(bool by_material) {
    for (const Overview::Body& body : overview_.bodies) {
      Colour colour = body.material < 0 ? solid : paper;
      if (by_material && body.material >= 0) {
        colour = body.coil < 0 ? material_colour(body.material) : coil_colour(body.coil);
      }
      paint(Drawing::Fill{placed(body.loops), colour});
    }
  }

  void add_field(const FieldImage& image, const ColourScale& scale,
                 const Equipotentials& equipotentials) {
    paint(Drawing::Image{image.coloured(main_shade(overview_), scale), box_});
    const std::vector<Path> lines = placed(equipotentials.lines);
    // Flux lines crowd where the colours are lightest.
    if (overview_.magnetic) paint(Drawing::Stroke{lines, Colour::hex(0, 0.35), 1.9});
    paint(Drawing::Stroke{lines, Colour::hex(0xffffff, overview_.magnetic ? 0.95 : 0.75), 0.8});
  }

  /// With `keyed`, each condition has its own colour.
  void add_outlines(bool keyed) {
    std::vector<Path> bare;
    std::vector<std::vector<Path>> held(overview_.conditions.size());
    for (const Overview::Outline& outline : overview_.outlines) {
      if (outline.kind == Kind::axis && outline.condition < 0) continue;
      (outline.condition < 0 ? bare : held[outline.condition])
          .push_back(frame_.place(outline.points));
    }
    // Most of a magnetic picture may be dark.
    if (overview_.magnetic && !keyed) paint(Drawing::Stroke{bare, Colour::hex(0xffffff, 0.3), 2.4});
    paint(Drawing::Stroke{bare, ink, 1});
    for (int c = 0; c < std::ssize(held); ++c) {
      const Colour plain = overview_.conditions[c].insulating() ? insulator_colour : ink;
      paint(Drawing::Stroke{held[c], keyed ? condition_colour(c) : plain, keyed ? 3 : 2.2});
    }
    if (overview_.axisymmetric && frame_.window.low.x <= 0) {
      const double x = frame_.place(Vec2{}).x;
      annotate(Drawing::Stroke{dash_dotted({x, box_.low.y}, {x, box_.high.y}), ink, 1});
    }
  }

  /// These lie under the outlines, and show on both sides of them.
  void add_boundary_profiles() {
    std::vector<Path> paths;
    for (const Overview::Probe& probe : overview_.probes) {
      if (probe.along_boundary) paths.push_back(frame_.place(probe.points));
    }
    paint(Drawing::Stroke{paths, probe_colour, 6.4});
    paint(Drawing::Stroke{paths, paper, 4});
  }

  void add_probes() {
    std::vector<Path> paths;
    for (const Overview::Probe& probe : overview_.probes) {
      if (probe.along_boundary) continue;
      const Vec2 p = frame_.place(probe.points.front());
      if (probe.points.size() > 1) {
        paths.push_back(frame_.place(probe.points));
      } else {
        paths.push_back({p - Vec2{4, 4}, p + Vec2{4, 4}});
        paths.push_back({p - Vec2{4, -4}, p + Vec2{4, -4}});
      }
    }
    paint(Drawing::Stroke{paths, paper, 3.2});
    paint(Drawing::Stroke{paths, probe_colour, 1.6});
  }

  /// The materials, coils and conditions beside their colours, as far as there is room.
  void add_key() {
    constexpr double line_height = 20;
    constexpr double widest = 220;
    const std::vector<KeyEntry> entries = key_entries(overview_);
    const int count = static_cast<int>(entries.size());
    const int room = static_cast<int>(side_height_ / line_height);
    for (int line = 0; line < std::min(count, room); ++line) {
      const auto& [text, colour, half_height] = entries[line];
      const Vec2 at = side_ + Vec2{0, (line + 0.5) * line_height};
      const bool is_cut = line + 1 == room && count > room;
      const std::string shown = is_cut ? fmt::format("and {} more", count - room + 1)
                                       : fitted_text(text, small_text, widest);
      annotate(Drawing::Text{shown, at + Vec2{26, 4}, small_text});
      side_width_ = std::max(side_width_, 26 + text_width(shown, small_text));
      if (is_cut || half_height == 0) continue;
      const Path swatch = outline_of({at - Vec2{0, half_height}, at + Vec2{18, half_height}});
      annotate(Drawing::Fill{{swatch}, colour});
      if (half_height > 2) annotate(Drawing::Stroke{{swatch}, faint_ink, 0.7});
    }
  }

  void add_axes() {
    const auto [low, high] = frame_.window;
    const Vec2 extent = high - low;
    const bool to_scale = std::abs(frame_.stretch() - 1) < 0.01;
    const auto unit_for = [&](double own) {
      return length_unit(overview_.unit, to_scale ? std::max(extent.x, extent.y) : own);
    };
    const Vec2 origin{box_.low.x, box_.high.y};
    annotate(Drawing::Stroke{{outline_of(box_)}, faint_ink, 0.8});
    add_ruler(
        linear_ruler(overview_.axes[0], low.x, high.x, unit_for(extent.x), frame_.size().x / 55),
        origin, box_.high, {0, 1});
    add_ruler(
        linear_ruler(overview_.axes[1], low.y, high.y, unit_for(extent.y), frame_.size().y / 45),
        origin, box_.low, {-1, 0});
  }

  /// For a view of solids, given where unit vectors along the axes go.
  void add_tripod(const std::array<Vec2, 3>& axes) {
    const Vec2 origin{box_.low.x - 46, box_.high.y + 16};
    for (int axis = 0; axis < 3; ++axis) {
      const Vec2 along{axes[axis].x, -axes[axis].y};
      annotate(Drawing::Stroke{{{origin, origin + 30 * along}}, ink, 1.2});
      annotate(Drawing::Text{overview_.axes[axis],
                             origin + 30 * along + 8 * unit(along) + Vec2{0, 4}, 12,
                             Anchor::middle});
    }
  }

  /// An end that values go beyond is pointed.
  void add_colour_bar(const ColourScale& scale) {
    constexpr double point = 12;
    const Box bar{side_ + Vec2{0, scale.open_above ? point : 0},
                  side_ + Vec2{bar_width, side_height_ - (scale.open_below ? point : 0)}};
    const std::vector<Colour>& map = colour_map();
    annotate(Drawing::Image{{1, static_cast<int>(map.size()), {map.rbegin(), map.rend()}}, bar});
    const auto add_point = [&](double base, double tip, Colour colour) {
      annotate(
          Drawing::Fill{{{{bar.low.x, base}, {bar.center().x, tip}, {bar.high.x, base}}}, colour});
    };
    if (scale.open_above) add_point(bar.low.y, side_.y, map.back());
    if (scale.open_below) add_point(bar.high.y, bar.high.y + point, map.front());
    side_width_ = bar_width + add_ruler(scale.ruler, bar.high, {bar.high.x, bar.low.y}, {1, 0});
  }

  /// Adds the names, and makes the drawing large enough.
  void finish(bool keyed) {
    add_labels(overview_, frame_, keyed, drawing_);
    add_markers();
    drawing_.size = {side_.x + side_width_ + 16,
                     std::max({drawing_.size.y, box_.high.y + 54, side_.y + side_height_ + 20})};
  }

 private:
  [[nodiscard]] std::vector<Path> placed(std::vector<Path> paths) const {
    for (Path& path : paths) path = frame_.place(path);
    return paths;
  }

  void add_markers() {
    const double scale = std::min(frame_.scale().x, frame_.scale().y);
    for (const Overview::Marker& marker : overview_.markers) {
      auto [strokes, smallest, largest] = glyph_of(marker);
      const double radius = std::clamp(0.9 * marker.room * scale, smallest, largest);
      for (Path& stroke : strokes) {
        for (Vec2& point : stroke) point = frame_.place(marker.point) + radius * point;
      }
      annotate(Drawing::Fill{{strokes.front()}, paper});
      annotate(Drawing::Stroke{strokes, ink, 1.1});
    }
  }

  /// Draws the ticks on the line between two points, toward `outward`, with the title beyond them.
  /// Returns how far out all that reaches.
  double add_ruler(const Ruler& ruler, Vec2 from, Vec2 to, Vec2 outward) {
    const bool upright = outward.y == 0;
    const Anchor side = outward.x < 0 ? Anchor::end : Anchor::start;
    std::vector<Path> ticks;
    double reach = upright ? 0 : small_text;
    for (const auto& [position, text] : ruler.ticks) {
      const Vec2 at = lerp(from, to, position);
      ticks.push_back({at, at + (text.empty() ? 0.5 : 1) * tick_length * outward});
      if (text.empty()) continue;
      annotate(Drawing::Text{text, at + (upright ? 7 : 13) * outward + Vec2{0, 4}, small_text,
                             upright ? side : Anchor::middle});
      if (upright) reach = std::max(reach, text_width(text, small_text));
    }
    annotate(Drawing::Stroke{ticks, ink, 1});
    reach += outward.x < 0 ? 16 : 27;
    // A long title beside a short ruler must not run off the top or the left.
    const double least = text_width(ruler.title, 12) / 2 + 8;
    Vec2 at = lerp(from, to, 0.5) + reach * outward;
    at = {std::max(at.x, upright ? 14 : least), std::max(at.y, upright ? least + 44 : 0)};
    annotate(Drawing::Text{ruler.title, at, 12, Anchor::middle, ink, upright});
    return reach;
  }

  const Overview& overview_;
  Frame frame_;
  Box box_;
  /// The top left corner of the colour bar or the key, and its size.
  Vec2 side_;
  double side_height_;
  double side_width_ = 0;
  Drawing& drawing_;
};

/// Empty for a frame that is to scale.
std::string stretch_text(const Frame& frame, const Overview& overview) {
  const double stretch = frame.stretch();
  if (std::abs(stretch - 1) <= 0.01) return "";
  return fmt::format("Not to scale: {} is stretched {:.0f} times",
                     overview.axes[stretch > 1 ? 1 : 0], std::max(stretch, 1 / stretch));
}

/// The remarks follow the kind of job, under the title.
void add_heading(const Overview& overview, const std::vector<std::string>& remarks,
                 Drawing& drawing) {
  std::string subtitle = kind_of_job(overview) + ".";
  for (const std::string& remark : remarks) {
    if (!remark.empty()) subtitle += " " + remark + ".";
  }
  constexpr double left = 20;
  const double width =
      std::max({drawing.size.x, least_width, text_width(subtitle, small_text) + 2 * left});
  drawing.size.x = 2 * std::ceil(width / 2);
  drawing.annotations.emplace_back(
      Drawing::Text{fitted_text(drawing.title, 16, width - 2 * left), {left, 27}, 16});
  drawing.annotations.emplace_back(
      Drawing::Text{subtitle, {left, 45}, small_text, Anchor::start, faint_ink});
}

/// "x from 0 to 5 mm, y from ...".
std::string extent_text(const post::Scenery& scenery) {
  const geometry::Box3 bounds = bounds_of_solids(scenery);
  const Unit unit = length_unit(scenery.overview.unit, bounds.diagonal());
  const auto number = [&](double x) {
    return std::abs(x) < 1e-9 * bounds.diagonal() ? 0 : x / unit.size;
  };
  std::vector<std::string> ranges;
  ranges.reserve(3);
  for (int axis = 0; axis < 3; ++axis) {
    ranges.push_back(fmt::format("{} from {:g} to {:g}", scenery.overview.axes[axis],
                                 number(bounds.low[axis]), number(bounds.high[axis])));
  }
  return fmt::format("In {}: {}", unit.name, fmt::join(ranges, ", "));
}

}  // namespace

Frame picture_frame(const Overview& overview) {
  const bool open = overview.applied_field.has_value();
  Frame frame = Frame::fit(overview.window, frame_corner, open ? 0 : 0.02);
  if (overview.axisymmetric && std::min(frame.window.low.x, overview.window.low.x) <= 0) {
    // There is nothing beyond the axis, so that margin goes to the other side.
    frame.window.high.x -= frame.window.low.x;
    frame.window.low.x = 0;
  }
  return frame;
}

Drawing draw_geometry(const std::string& title, const Overview& overview) {
  Drawing drawing{title.empty() ? "Geometry" : title};
  const Frame frame = picture_frame(overview);
  Composer composer(overview, frame, drawing);
  composer.add_bodies(true);
  composer.add_boundary_profiles();
  composer.add_outlines(true);
  composer.add_probes();
  composer.add_key();
  composer.add_axes();
  composer.finish(true);
  add_heading(overview, {legend_of(overview), stretch_text(frame, overview)}, drawing);
  return drawing;
}

Drawing draw_field(const std::string& title, const Overview& overview, const FieldImage& image,
                   const Equipotentials& equipotentials) {
  Drawing drawing{title.empty() ? "Field" : title};
  const Frame frame = picture_frame(overview);
  const ColourScale scale = image.scale(main_shade(overview), main_time(overview));
  Composer composer(overview, frame, drawing);
  composer.add_bodies(false);
  composer.add_field(image, scale, equipotentials);
  composer.add_colour_bar(scale);
  composer.add_boundary_profiles();
  composer.add_outlines(false);
  composer.add_probes();
  composer.add_axes();
  composer.finish(false);
  std::string levels = levels_text(equipotentials.levels, overview);
  if (overview.harmonic() && !levels.empty()) levels += ", at phase 0°";
  add_heading(overview, {levels, stretch_text(frame, overview)}, drawing);
  return drawing;
}

Drawing draw_geometry(const std::string& title, const post::Scenery& scenery) {
  Drawing drawing{title.empty() ? "Geometry" : title};
  SolidImage image = render_solids(scenery, frame_corner);
  const Box& box = image.frame.rectangle;
  Composer composer(image.overview, image.frame, drawing);
  composer.paint(Drawing::Image{std::move(image.bitmap), box});
  composer.add_probes();
  composer.add_key();
  composer.add_tripod(image.axes);
  composer.finish(true);
  add_heading(scenery.overview, {extent_text(scenery)}, drawing);
  return drawing;
}

Drawing draw_field(const std::string& title, const Slices& slices) {
  Drawing drawing{title.empty() ? "Field" : title};
  const Overview& common = slices.views().front().overview;
  const ColourScale scale = slices.pooled().scale(main_shade(common), Time::instant);
  for (const Slices::View& view : slices.views()) {
    Composer composer(view.overview, view.frame, drawing);
    composer.add_bodies(false);
    composer.add_field(view.image, scale, view.contours);
    composer.paint(Drawing::Stroke{view.arrows, Colour::hex(0, 0.25), 2.4});
    composer.paint(Drawing::Stroke{view.arrows, arrow_colour, 1.1});
    if (&view == &slices.views().back()) composer.add_colour_bar(scale);
    composer.add_outlines(false);
    composer.add_probes();
    composer.add_axes();
    const std::string stretch = stretch_text(view.frame, view.overview);
    composer.annotate(Drawing::Text{view.title + (stretch.empty() ? "" : ". " + stretch),
                                    view.frame.rectangle.low - Vec2{0, 7}});
    composer.finish(false);
  }
  add_heading(
      common,
      {levels_text(slices.levels(), common),
       common.magnetic ? "Arrows: the direction of B, shorter where it leaves the plane" : "",
       slices.volume().triangle_count() > 0 ? coarse_slices_text : ""},
      drawing);
  return drawing;
}

Drawing draw_field(const std::string& title, const post::Scenery& scenery,
                   const PaintedFaces& painted) {
  Drawing drawing{title.empty() ? "Field" : title};
  if (!painted.paints().empty()) {
    auto [image, scale] = render_faces(scenery, painted, frame_corner);
    Composer composer(image.overview, image.frame, drawing);
    composer.paint(Drawing::Image{std::move(image.bitmap), image.frame.rectangle});
    composer.add_colour_bar(scale);
    composer.add_tripod(image.axes);
    composer.finish(false);
  }
  drawing.size.y = std::max(drawing.size.y, frame_corner.y);
  add_heading(scenery.overview, {no_slices_text}, drawing);
  return drawing;
}

}  // namespace denkai::client
