#include "core/post/contours.h"

#include <fmt/core.h>

#include <utility>

#include "core/errors.h"
#include "core/model/plot.h"
#include "core/post/contour_path.h"

namespace denkai::post {
namespace {

constexpr int most_default_levels = 20;
/// With no spacing given: the steps in the length of the field's diagonal, and in any one line.
constexpr double default_steps_across = 500;
constexpr double least_default_steps = 100;
constexpr double least_steps_around = 8;

/// The multiples of the smallest round step that leaves few enough of them inside the range.
std::vector<double> round_levels(double low, double high) {
  // In tenths, so that each level is a whole number times a power of ten, and prints as such.
  for (int exponent = static_cast<int>(std::floor(std::log10(high - low))) - 3;; ++exponent) {
    const double power = std::pow(10.0, std::abs(exponent));
    const auto scaled = [&](double whole) { return exponent < 0 ? whole / power : whole * power; };
    for (const double step : {10, 20, 25, 50}) {
      // A level that all but touches an extreme would only trace a conductor's outline.
      const double first = std::ceil(low / scaled(step) + 0.25);
      const int count = static_cast<int>(std::floor(high / scaled(step) - 0.25) - first) + 1;
      if (count > most_default_levels) continue;
      std::vector<double> levels(count);
      for (int i = 0; i < count; ++i) levels[i] = scaled((first + i) * step);
      return levels;
    }
  }
}

/// The least and the greatest potential at the nodes. Where unequal potentials touch, the small
/// triangles there overshoot both between their corners, so those nodes do not count.
std::pair<double, double> potential_range(const FieldMesh& mesh) {
  double low = Box::far;
  double high = -Box::far;
  for (int t = 0; t < mesh.size(); ++t) {
    const std::span<const double> all = mesh.potentials(t);
    const auto [least, greatest] =
        mesh.box(t).diagonal() < mesh.bounds().diagonal() / 100
            ? std::ranges::minmax({all.front(), all[mesh.degree(t)], all.back()})
            : std::ranges::minmax(all);
    low = std::min(low, least);
    high = std::max(high, greatest);
  }
  return {low, high};
}

/// Ascending. With neither a list nor a count, round values.
std::vector<double> levels_for(const FieldMesh& mesh, const v1::Plot& plot) {
  model::check_plot(plot);
  std::vector<double> levels(plot.levels().begin(), plot.levels().end());
  std::ranges::sort(levels);
  if (!levels.empty()) return levels;
  const auto [low, high] = potential_range(mesh);
  const double span = high - low;
  if (!std::isnormal(span) || span <= LevelSets::resolution * std::max(-low, high)) return {};
  if (!plot.has_level_count()) return round_levels(low, high);
  for (unsigned i = 1; i <= plot.level_count(); ++i) {
    levels.push_back(low + span * i / (plot.level_count() + 1));
  }
  return levels;
}

/// Rounding can leave a speck where the level touches an extreme.
bool is_speck(const FieldMesh& mesh, const Chain& chain, double length) {
  return length <= std::max(1e-6 * mesh.box(chain.arcs.front().triangle).diagonal(),
                            1e-9 * mesh.bounds().diagonal());
}

/// Gives lines their points, from a fixed allowance.
class Spacer {
 public:
  Spacer(const FieldMesh& mesh, const v1::Plot& plot) : mesh_(mesh), plot_(plot) {}

  void place_points(ContourPath& path, v1::ContourLine& line) {
    const double spacing = spacing_for(path.length(), line.closed());
    require_room(path.length() / spacing);
    path.survey(spacing / 200);
    const double steps = std::ceil(path.length() / spacing);
    const double count = line.closed() ? steps : steps + 1;
    require_room(count);
    room_ -= count;

    line.mutable_points()->Reserve(2 * static_cast<int>(count));
    for (int i = 0; i < count; ++i) {
      const Vec2 point = path.at(path.length() * (i / steps));
      line.add_points(point.x);
      line.add_points(point.y);
    }
  }

 private:
  [[nodiscard]] double spacing_for(double length, bool closed) const {
    if (!plot_.has_spacing()) {
      return std::min(mesh_.bounds().diagonal() / default_steps_across,
                      length / least_default_steps);
    }
    return std::min(plot_.spacing(), closed ? length / least_steps_around : length);
  }

  void require_room(double count) const {
    if (count <= room_) return;
    throw InputError(plot_.has_spacing() ? "plot.spacing" : "plot", Reason::limit_exceeded,
                     fmt::format("the contours would have more than {} points. Give a wider "
                                 "spacing, or fewer levels",
                                 max_contour_points));
  }

  const FieldMesh& mesh_;
  const v1::Plot& plot_;
  double room_ = max_contour_points;
};

}  // namespace

v1::Contours trace_contours(const v1::Field& field, const v1::Plot& plot) {
  const FieldMesh mesh(field);
  const LevelSets level_sets(mesh);
  Spacer spacer(mesh, plot);
  v1::Contours contours;
  for (const double level : levels_for(mesh, plot)) {
    contours.add_levels(level);
    for (const Chain& chain : level_sets.at(level)) {
      ContourPath path(mesh, chain, level, level_sets.noise());
      if (is_speck(mesh, chain, path.length())) continue;
      v1::ContourLine& line = *contours.add_lines();
      line.set_level(level);
      line.set_closed(chain.closed);
      spacer.place_points(path, line);
    }
  }
  return contours;
}

}  // namespace denkai::post
