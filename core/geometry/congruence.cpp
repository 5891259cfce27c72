#include "core/geometry/congruence.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <utility>

namespace denkai::geometry {
namespace {

std::vector<Curve> curves_of(const Layout& layout, const std::vector<int>& faces) {
  std::vector<Curve> curves;
  curves.reserve(faces.size());
  for (const int face : faces) {
    const Curve& curve = layout.edges[edge_of(face)].curve;
    curves.push_back(side_of(face) == 0 ? curve : curve.reversed());
  }
  return curves;
}

std::vector<Box> boxes_of(const std::vector<Curve>& curves) {
  std::vector<Box> boxes(curves.size());
  std::ranges::transform(curves, boxes.begin(), &Curve::bounds);
  return boxes;
}

/// A point and a direction that move with a rim.
struct Pose {
  Vec2 point;
  Vec2 along;
};

Pose by_all_ends(const Rim& rim) {
  const Vec2 sum = std::accumulate(rim.ends().begin(), rim.ends().end(), Vec2{});
  return {sum / static_cast<double>(rim.ends().size()), rim.span()};
}

/// A gap in the rim does not disturb this one.
Pose by_outer_ends(const Rim& rim) {
  const auto [first, last] =
      std::ranges::minmax(rim.ends(), {}, [&](Vec2 p) { return dot(p, rim.span()); });
  return {lerp(first, last, 0.5), last - first};
}

void hold_against(const Rim& from, const Rim& to, const Motion& motion, double slack,
                  Congruence& congruence) {
  for (const Curve& curve : from.curves()) {
    for (const double t : {0.5, 0.25, 0.75, 0.0, 1.0}) {
      const std::optional<Rim::Foot> foot = to.foot(motion(curve.at(t)), slack);
      if (foot) {
        congruence.miss = std::max(congruence.miss, foot->distance);
      } else {
        congruence.strays.push_back(curve.at(t));
      }
    }
  }
}

}  // namespace

Rim::Rim(const Layout& layout, const std::vector<int>& faces)
    : curves_(curves_of(layout, faces)), tree_(boxes_of(curves_)) {
  std::map<int, int> arrivals;
  for (const int face : faces) {
    const Layout::Edge& edge = layout.edges[edge_of(face)];
    const int forward = side_of(face) == 0 ? 1 : -1;
    arrivals[edge.to] += forward;
    arrivals[edge.from] -= forward;
  }
  for (const auto& [vertex, count] : arrivals) {
    if (count == 0) continue;
    ends_.push_back(layout.vertices[vertex].point);
    span_ += count * ends_.back();
  }
}

std::optional<Rim::Foot> Rim::foot(Vec2 p, double reach) const {
  std::optional<Foot> nearest;
  for (const int i : tree_.meeting(Box{p, p}.grown(reach))) {
    const double t = curves_[i].nearest(p);
    const double apart = distance(p, curves_[i].at(t));
    if (apart <= (nearest ? nearest->distance : reach)) nearest = Foot{i, t, apart};
  }
  return nearest;
}

Congruence find_congruence(const Rim& from, const Rim& to, Vec2 pivot, double slack) {
  using Kind = Congruence::Kind;
  std::optional<Congruence> best;
  for (const auto pose_of : {by_all_ends, by_outer_ends}) {
    const Pose first = pose_of(from);
    const Pose second = pose_of(to);
    const auto turning = [](double angle, Vec2 start, Vec2 end) {
      return Motion{direction(angle), end - turned(start, direction(angle))};
    };
    const double swing = angle_between(first.point - pivot, second.point - pivot);
    const double turn = angle_between(first.along, -second.along);
    std::array<Congruence, 3> trials{{{Kind::moved, turning(0, first.point, second.point)},
                                      {Kind::turned_about_pivot, turning(swing, pivot, pivot)},
                                      {Kind::turned, turning(turn, first.point, second.point)}}};
    for (Congruence& trial : trials) {
      if (dot(turned(first.along, trial.motion.turn), second.along) > 0) continue;
      hold_against(from, to, trial.motion, slack, trial);
      hold_against(to, from, trial.motion.inverse(), slack, trial);
      if (trial.strays.empty()) return trial;
      if (!best || trial.strays.size() < best->strays.size()) best = std::move(trial);
    }
  }
  return *std::move(best);
}

Congruence find_mirror(const Rim& from, const Rim& to, double slack) {
  Motion motion{-turned(to.span(), from.span()) / dot(from.span(), from.span()), {}, true};
  motion.move = by_all_ends(to).point - motion(by_all_ends(from).point);
  Congruence fit{Congruence::Kind::mirrored, motion};
  hold_against(from, to, motion, slack, fit);
  hold_against(to, from, motion.inverse(), slack, fit);
  return fit;
}

std::vector<Vec2> missing_vertices(const Rim& from, const Rim& to, const Motion& motion,
                                   double slack) {
  std::vector<Vec2> missing;
  for (const Curve& curve : from.curves()) {
    const Vec2 image = motion(curve.start());
    const std::optional<Rim::Foot> foot = to.foot(image, slack);
    if (!foot) continue;
    const Curve& other = to.curves()[foot->curve];
    if (std::min(distance(image, other.start()), distance(image, other.end())) > 2 * slack) {
      missing.push_back(other.at(foot->t));
    }
  }
  return missing;
}

int find_copy(const Curve& curve, const Rim& to, const Motion& motion, double slack) {
  const std::optional<Rim::Foot> foot = to.foot(motion(curve.at(0.5)), slack);
  if (!foot) return -1;
  const auto faces = [&](double t) {
    return distance(motion(curve.at(t)), to.curves()[foot->curve].at(1 - t)) <= 3 * slack;
  };
  return std::ranges::all_of(std::array{0.0, 0.25, 0.5, 1.0}, faces) ? foot->curve : -1;
}

}  // namespace denkai::geometry
