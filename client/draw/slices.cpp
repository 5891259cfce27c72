#include "client/draw/slices.h"

#include <fmt/core.h>

#include <cmath>

#include "core/post/field_sampler.h"
#include "core/post/levels.h"
#include "core/post/spikes.h"

namespace denkai::client {
namespace {

constexpr Vec2 first_corner{76, 82};
constexpr Vec2 largest_frame{400, 440};
/// From one frame to the next; and the least width, which leaves room for a title.
constexpr double gap = 88;
constexpr double least_width = 200;
constexpr double arrow_spacing = 24;

std::string title_of(const post::Plane& plane, const post::Scenery& scenery) {
  const double size = scenery.window.diagonal();
  const Unit unit = length_unit(scenery.overview.unit, size);
  const double position = std::abs(plane.position) < 1e-9 * size ? 0 : plane.position;
  return fmt::format("{} = {:.9g} {}", scenery.overview.axes[plane.axis], position / unit.size,
                     unit.name);
}

std::vector<Path> flux_arrows(const v1::Field& field, const Frame& frame) {
  const post::FieldSampler sampler(field);
  const Vec2 scale = frame.scale();
  std::vector<Path> arrows;
  for (int j = 0; j < frame.size().y / arrow_spacing; ++j) {
    for (int i = 0; i < frame.size().x / arrow_spacing; ++i) {
      const Vec2 point =
          frame.window.low + arrow_spacing * Vec2{(i + 0.5) / scale.x, (j + 0.5) / scale.y};
      const std::optional<post::Sample> sample = sampler.at(point);
      if (!sample) continue;
      const Vec2 flux = sample->flux_density;
      const double share = norm(flux) / std::hypot(norm(flux), sample->flux_density_across);
      if (!(share > 0.25)) continue;
      const Vec2 half =
          0.3 * arrow_spacing * share * unit(Vec2{flux.x * scale.x, -flux.y * scale.y});
      const Vec2 tip = frame.place(point) + half;
      const Vec2 barb = 0.35 * left_of(half);
      arrows.push_back({tip - 2 * half, tip});
      arrows.push_back({tip - 0.7 * half + barb, tip, tip - 0.7 * half - barb});
    }
  }
  return arrows;
}

}  // namespace

Slices::View::View(const Slices& slices, const post::Plane& plane, Vec2 corner)
    : title(title_of(plane, slices.scenery_)),
      cut(post::slice(slices.volume_, slices.surface_, plane)),
      overview(post::overview_of(slices.scenery_, slices.volume_.source(), plane, cut)),
      frame(Frame::fit(overview.window, corner, overview.applied_field ? 0 : 0.02, largest_frame)),
      image(post::FieldMesh(cut.field), frame, overview) {
  if (overview.magnetic && !cut.field.degrees().empty()) arrows = flux_arrows(cut.field, frame);
}

Slices::Slices(const v1::Problem& problem, const v1::Field& field)
    : scenery_(post::make_scenery(problem)),
      levelled_(field.triangles().empty() ? v1::Field() : post::without_spikes(field)),
      volume_(field.triangles().empty() ? field : levelled_),
      surface_(post::surface_of(volume_)) {
  if (volume_.size() > 0) scenery_.confine(volume_.bounds());
  Vec2 corner = first_corner;
  for (const int axis : {2, 1, 0}) {
    const View& view = views_.emplace_back(*this, post::Plane{axis, scenery_.focus[axis]}, corner);
    corner.x += std::max(view.frame.size().x, least_width) + gap;
  }
  pool_scales();
  levels_ = choose_levels(problem.plot());
  if (levels_.empty()) return;
  v1::Plot chosen;
  chosen.mutable_levels()->Add(levels_.begin(), levels_.end());
  for (View& view : views_) {
    if (view.cut.field.degrees().empty()) continue;
    view.contours = trace_equipotentials(view.cut.field, chosen, view.overview.window, 600);
  }
}

void Slices::pool_scales() {
  FieldImage& image = views_.front().image;
  for (std::size_t i = 1; i < views_.size(); ++i) image.pool(views_[i].image);
  for (int node = 0; node < volume_.node_count(); ++node) {
    if (!scenery_.window.contains(volume_.position(node))) continue;
    image.include(Shade::potential, volume_.potential(node));
    image.include(Shade::field, norm(volume_.field(node)));
    image.include(Shade::flux_density, norm(volume_.flux_density(node)));
  }
}

std::vector<double> Slices::choose_levels(const v1::Plot& plot) const {
  const bool magnetic = volume_.magnetic();
  const ColourScale scale =
      pooled().scale(magnetic ? Shade::flux_density : Shade::potential, Time::instant);
  if (!scale.logarithmic || plot.has_level_count() || !plot.levels().empty()) {
    return post::contour_levels(scale.low, scale.high, plot);
  }
  std::vector<double> levels;
  for (int power = std::floor(std::log10(scale.low)); power < std::log10(scale.high); ++power) {
    for (const double digit : {1, 2, 5}) {
      const double level = digit * std::pow(10.0, power);
      if (level > scale.low && level < scale.high) levels.push_back(level);
    }
  }
  return levels;
}

}  // namespace denkai::client
