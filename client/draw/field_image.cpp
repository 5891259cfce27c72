#include "client/draw/field_image.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace denkai::client {
namespace {

constexpr float outside = std::numeric_limits<float>::quiet_NaN();
constexpr float huge = std::numeric_limits<float>::max();
/// Elements are cut into facets about this many pixels long, over which values are linear.
constexpr double facet_size = 6;
constexpr int most_cuts = 200;
constexpr std::size_t samples_for_a_scale = 100'000;

}  // namespace

FieldImage::FieldImage(const post::FieldMesh& mesh, const Frame& frame,
                       const post::Overview& overview)
    : frame_{frame.window, {{}, pixel_density * frame.size()}},
      overview_(overview),
      width_(static_cast<int>(std::lround(frame_.size().x))),
      height_(static_cast<int>(std::lround(frame_.size().y))),
      pixels_(width_ * height_, {outside, outside, outside, outside}),
      least_{huge, huge, huge, huge},
      greatest_{-huge, -huge, -huge, -huge} {
  for (int t = 0; t < mesh.size(); ++t) {
    if (mesh.box(t).meets(frame.window)) add_element(mesh, t);
  }
}

void FieldImage::pool(const FieldImage& other) {
  pooled_.insert(pooled_.end(), other.pixels_.begin(), other.pixels_.end());
  for (std::size_t k = 0; k < least_.size(); ++k) {
    least_[k] = std::min(least_[k], other.least_[k]);
    greatest_[k] = std::max(greatest_[k], other.greatest_[k]);
  }
}

void FieldImage::include(Shade shade, double value) {
  const auto k = static_cast<std::size_t>(shade);
  if (!std::isfinite(value)) return;
  least_[k] = std::min(least_[k], static_cast<float>(value));
  greatest_[k] = std::max(greatest_[k], static_cast<float>(value));
}

FieldImage::Vertex FieldImage::vertex(const post::FieldMesh& mesh, int t, Vec2 reference) {
  const auto values_of = [](const post::Sample& part) {
    return Values{static_cast<float>(part.potential),
                  static_cast<float>(norm(lifted(part.field, part.field_across))),
                  static_cast<float>(norm(lifted(part.flux_density, part.flux_density_across))),
                  static_cast<float>(part.current_density)};
  };
  const post::Sample sample = mesh.sample(t, reference);
  Values values = values_of(sample);
  if (mesh.harmonic()) {
    const Values imaginary = values_of(mesh.sample(t, reference, post::Part::imaginary));
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = std::hypot(values[k], imaginary[k]);
  }
  if (frame_.window.meets({sample.position, sample.position})) {
    for (std::size_t k = 0; k < values.size(); ++k) include(static_cast<Shade>(k), values[k]);
    if (values.back() > 0)
      currents_[sample.region] = std::max(currents_[sample.region], values.back());
  }
  return {frame_.place(sample.position), values};
}

void FieldImage::add_element(const post::FieldMesh& mesh, int t) {
  const auto corner = [&](int k) {
    return frame_.place(mesh.map(t, post::reference_corners.at(k)).position);
  };
  const Vec2 u = corner(1) - corner(0);
  const Vec2 v = corner(2) - corner(0);
  const double length = std::max({norm(u), norm(v), distance(u, v)});
  // A sliver needs far fewer facets than its length suggests.
  const double enough = std::max(std::sqrt(std::abs(cross(u, v))) / 2, 4.0 * mesh.degree(t));
  const int cuts =
      std::clamp<double>(std::ceil(std::min(length / facet_size, enough)), 1, most_cuts);

  std::vector<Vertex> below;
  std::vector<Vertex> row;
  for (int j = 0; j <= cuts; ++j) {
    row.clear();
    for (int i = 0; i + j <= cuts; ++i) {
      row.push_back(vertex(mesh, t, Vec2{1.0 * i, 1.0 * j} / cuts));
      if (j == 0) continue;
      add_facet(below[i], below[i + 1], row[i]);
      if (i > 0) add_facet(below[i], row[i], row[i - 1]);
    }
    std::swap(below, row);
  }
}

void FieldImage::add_facet(const Vertex& a, const Vertex& b, const Vertex& c) {
  const Vec2 u = b.pixel - a.pixel;
  const Vec2 v = c.pixel - a.pixel;
  const double area = cross(u, v);
  if (area == 0) return;
  const auto [left, right] = std::minmax({a.pixel.x, b.pixel.x, c.pixel.x});
  const auto [top, bottom] = std::minmax({a.pixel.y, b.pixel.y, c.pixel.y});
  const auto index = [](double at, int end) -> int { return std::clamp<double>(at + 0.5, 0, end); };
  // Neighbours that cut a curved side differently would leave cracks, but for a slight overlap.
  constexpr double overlap = 0.02;
  for (int y = index(top - overlap, height_); y < index(bottom + overlap, height_); ++y) {
    for (int x = index(left - overlap, width_); x < index(right + overlap, width_); ++x) {
      const Vec2 p = Vec2{x + 0.5, y + 0.5} - a.pixel;
      const double s = cross(p, v) / area;
      const double t = cross(u, p) / area;
      if (s < -overlap || t < -overlap || s + t > 1 + overlap) continue;
      Values& pixel = pixels_[y * width_ + x];
      for (std::size_t k = 0; k < pixel.size(); ++k) {
        pixel[k] = (1 - s - t) * a.values[k] + s * b.values[k] + t * c.values[k];
      }
    }
  }
}

std::vector<float> FieldImage::even_samples(Shade shade) const {
  const auto k = static_cast<std::size_t>(shade);
  std::vector<float> values;
  for (const std::vector<Values>* pixels : {&pixels_, &pooled_}) {
    for (const Values& pixel : *pixels) {
      if (std::isfinite(pixel[k])) values.push_back(std::max(pixel[k], 0.0F));
    }
  }
  // A stride near the golden section visits the picture evenly, whatever its width.
  std::vector<float> samples(std::min(values.size(), samples_for_a_scale));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = values[static_cast<std::size_t>(std::fmod(0.6180339887 * i, 1) * values.size())];
  }
  return samples;
}

/// A skin may cover no pixel at all. So each conductor counts alike, from zero up to its peak.
std::vector<float> FieldImage::current_samples() const {
  std::vector<float> samples;
  for (const auto& [region, peak] : currents_) {
    for (int tenths = 0; tenths <= 10; ++tenths) samples.push_back(peak * (tenths / 10.0F));
  }
  return samples;
}

ColourScale FieldImage::scale(Shade shade, Time time) const {
  const auto k = static_cast<std::size_t>(shade);
  const auto [title, symbol, unit] = name_of(shade, time, overview_);
  if (shade == Shade::current_density && time == Time::peak) {
    return magnitude_scale(title, unit, current_samples(), std::max(greatest_[k], 0.0F));
  }
  if (shade == Shade::potential || shade == Shade::current_density) {
    const bool swings = overview_.harmonic() && time == Time::instant;
    return linear_scale(title, unit, swings ? -greatest_[k] : least_[k], greatest_[k]);
  }
  // Where nothing drives a field, its rounding errors must not pass for one.
  const Shade gradient = overview_.magnetic ? Shade::flux_density : Shade::field;
  const double drop = greatest_[static_cast<int>(gradient)] * frame_.window.diagonal();
  if (drop < 1e-11 * std::max(-least_[0], greatest_[0])) return linear_scale(title, unit, 0, 0);
  // On a logarithmic scale, all iron would look equally near to saturation.
  const bool shows_saturation = overview_.magnetic && shade == Shade::flux_density &&
                                std::ranges::any_of(overview_.materials, [](const auto& material) {
                                  return material.values.bh != nullptr;
                                });
  ColourScale scale = magnitude_scale(title, unit, even_samples(shade),
                                      std::max(greatest_[k], 0.0F), shows_saturation);
  if (!overview_.harmonic() || time == Time::peak) return scale;
  // An alternating field passes through zero.
  if (scale.logarithmic) {
    scale.open_below = true;
    return scale;
  }
  ColourScale from_zero = linear_scale(title, unit, 0, scale.high);
  from_zero.open_above = scale.open_above;
  return from_zero;
}

Bitmap FieldImage::coloured(Shade shade, const ColourScale& scale) const {
  const std::vector<Colour>& map = colour_map();
  Bitmap bitmap{width_, height_, std::vector<Colour>(pixels_.size(), {.alpha = 0})};
  for (std::size_t i = 0; i < pixels_.size(); ++i) {
    const float value = pixels_[i][static_cast<std::size_t>(shade)];
    if (!std::isnan(value)) bitmap.pixels[i] = map[std::lround(255 * scale.position(value))];
  }
  return bitmap;
}

}  // namespace denkai::client
