#include "core/post/contours.h"

#include <fmt/core.h>

#include "core/errors.h"
#include "core/post/contour_path.h"
#include "core/post/levels.h"

namespace denkai::post {
namespace {

/// With no spacing given: the steps in the length of the field's diagonal, and in any one line.
constexpr double default_steps_across = 500;
constexpr double least_default_steps = 100;
constexpr double least_steps_around = 8;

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

void add_lines(const FieldMesh& mesh, const LevelSets& level_sets, double level, Spacer& spacer,
               v1::Contours& contours) {
  for (const Chain& chain : level_sets.at(level)) {
    ContourPath path(mesh, chain, level, level_sets.noise());
    if (is_speck(mesh, chain, path.length())) continue;
    v1::ContourLine& line = *contours.add_lines();
    line.set_level(level);
    line.set_closed(chain.closed);
    spacer.place_points(path, line);
  }
}

}  // namespace

v1::Contours trace_contours(const v1::Field& field, const v1::Plot& plot,
                            const std::optional<geometry::Box>& window) {
  if (field.space() == v1::SPACE_3D) {
    throw InputError("space", Reason::not_applicable,
                     "contour lines are traced only in 2D fields, and this one is 3D");
  }
  const FieldMesh mesh(field, FieldMesh::Scalar::flux_function);
  const LevelSets level_sets(mesh);
  Spacer spacer(mesh, plot);
  v1::Contours contours;
  for (const double level : contour_levels(mesh, plot, window)) {
    contours.add_levels(level);
    if (mesh.swirls() && level == 0) {
      // r A has a double root on the axis. A has the same roots, and that one only once.
      const FieldMesh plain(field);
      add_lines(plain, LevelSets(plain), level, spacer, contours);
    } else {
      add_lines(mesh, level_sets, level, spacer, contours);
    }
  }
  return contours;
}

}  // namespace denkai::post
