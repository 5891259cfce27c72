#include "core/post/contour_path.h"

#include <optional>
#include <utility>

namespace denkai::post {
namespace {

/// In reference coordinates.
constexpr double rounding = 1e-13;

/// The direction of the side that the point is on, if any.
std::optional<Vec2> side_through(Vec2 reference) {
  if (reference.y < rounding) return Vec2{1, 0};
  if (reference.x < rounding) return Vec2{0, 1};
  if (reference.x + reference.y > 1 - rounding) return Vec2{1, -1};
  return std::nullopt;
}

}  // namespace

ContourPath::ContourPath(const FieldMesh& mesh, const Chain& chain, double level, double noise)
    : mesh_(mesh), arcs_(chain.arcs), level_(level), noise_(noise) {
  shifts_.reserve(arcs_.size());
  for (const MeshArc& arc : arcs_) {
    const auto shift = [&](Vec2 end) { return onto_level(arc.triangle, end) - end; };
    shifts_.push_back({shift(arc.at(0)), shift(arc.at(1))});
    for (const double t : {0.0, 0.5, 1.0}) append(station(static_cast<int>(shifts_.size()) - 1, t));
  }
}

/// A point on a side stays on it if it can, so that both triangles there find the same one. Where
/// no root is near, as at a saddle, the point stays as it is.
Vec2 ContourPath::onto_level(int triangle, Vec2 reference) const {
  if (!is_approximate(triangle)) return reference;
  constexpr int max_iterations = 8;
  constexpr double reach = 0.01;
  const auto newton = [&](bool keep_to_side) -> std::optional<Vec2> {
    Vec2 point = reference;
    for (int i = 0; i < max_iterations && distance(point, reference) < reach; ++i) {
      const auto [value, gradient] = mesh_.potential(triangle, point);
      if (std::abs(value - level_) <= noise_) return point;
      const Vec2 way = keep_to_side ? side_through(point).value_or(gradient) : gradient;
      if (dot(way, gradient) == 0) break;
      point = clamped(point - (value - level_) / dot(way, gradient) * way);
    }
    return std::nullopt;
  };
  const std::optional<Vec2> root = newton(true);
  return root ? *root : newton(false).value_or(reference);
}

ContourPath::Station ContourPath::station(int arc, double t) const {
  const int triangle = arcs_[arc].triangle;
  // Spreading the ends' shifts over the arc keeps the path free of gaps.
  const Vec2 guess = arcs_[arc].at(t) + lerp(shifts_[arc][0], shifts_[arc][1], t);
  return {arc, t, mesh_.map(triangle, onto_level(triangle, guess)).position};
}

void ContourPath::append(Station station) {
  if (!stations_.empty()) {
    station.distance = length() + distance(stations_.back().position, station.position);
  }
  stations_.push_back(station);
}

/// The middle strays from that of the chord where the arc bends, and where t runs unevenly.
void ContourPath::append_up_to(const Station& end, int depth) {
  const Station start = stations_.back();
  const Station middle = station(end.arc, (start.t + end.t) / 2);
  if (depth > 0 && distance(middle.position, lerp(start.position, end.position, 0.5)) > accuracy_) {
    append_up_to(middle, depth - 1);
    append_up_to(end, depth - 1);
  } else {
    append(middle);
    append(end);
  }
}

void ContourPath::survey(double accuracy) {
  constexpr int max_depth = 20;
  accuracy_ = accuracy;
  for (const Station& station : std::exchange(stations_, {})) {
    station.t == 0 ? append(station) : append_up_to(station, max_depth);
  }
}

Vec2 ContourPath::at(double distance) const {
  const auto end = std::ranges::upper_bound(stations_, distance, {}, &Station::distance);
  if (end == stations_.end()) return stations_.back().position;
  const Station& start = *(end - 1);
  const double fraction = (distance - start.distance) / (end->distance - start.distance);
  const Vec2 on_chord = lerp(start.position, end->position, fraction);
  if (start.arc != end->arc) return on_chord;
  const Vec2 point = station(start.arc, std::lerp(start.t, end->t, fraction)).position;
  // Beside a saddle the path can jump, from points that have a root nearby to those that don't.
  const bool in_a_jump =
      is_approximate(arcs_[start.arc].triangle) && norm(point - on_chord) > 4 * accuracy_;
  return in_a_jump ? on_chord : point;
}

}  // namespace denkai::post
