#include "client/read/msh/outlines.h"

#include <algorithm>
#include <set>

#include "core/constants.h"
#include "core/geometry/curve.h"

namespace denkai::client::msh {
namespace {

/// In radians. A flatter arc is a line.
constexpr double least_sweep = 1e-4;

}  // namespace

void Outlines::add_steps(const Part& part, Steps& steps) {
  for (const Side& side : part.sides) {
    steps.emplace(side.corners[0], Step{side.corners[1], side.middles[0]});
    steps.emplace(side.corners[1], Step{side.corners[0], side.middles[0]});
  }
}

Outlines::Outlines(const Boundaries& boundaries, double unit)
    : mesh_(&boundaries.mesh), unit_(unit), passed_(mesh_->points.size()) {
  geometry::Box box;
  Steps all;
  std::set<int> ends;
  for (const auto* parts : {&boundaries.bodies, &boundaries.sheets}) {
    for (const Part& part : *parts) {
      Steps own;
      add_steps(part, own);
      for (const auto& [node, step] : own) {
        box.add(point(node));
        if (own.count(node) != 2) ends.insert(node);
        const auto [first, last] = all.equal_range(node);
        if (std::none_of(first, last,
                         [to = step.to](const auto& known) { return known.second.to == to; }))
          all.emplace(node, step);
      }
    }
  }
  noise_ = 1e-11 * box.diagonal() + 1e-15 * norm(box.center());
  for (const auto& [node, step] : all) {
    const auto first = all.lower_bound(node);
    passed_[node] = all.count(node) == 2 && !ends.contains(node) &&
                    goes_on(node, first->second, std::next(first)->second);
  }
  keep_bends(all);
}

double Outlines::sweep(int from, const Step& step) const {
  if (step.middle < 0) return 0;
  const double angle =
      2 * angle_between(point(step.middle) - point(from), point(step.to) - point(step.middle));
  return std::abs(angle) < least_sweep ? 0 : angle;
}

bool Outlines::goes_on(int node, const Step& first, const Step& second) const {
  const double back = sweep(node, first);
  const double on = sweep(node, second);
  if (back == 0 || on == 0) {
    return back == on &&
           distance_to_segment(point(node), point(first.to), point(second.to)) <= noise_;
  }
  const geometry::Conic circle = geometry::Curve::arc(point(node), point(first.to), back).conic();
  return back * on < 0 && std::abs(circle.signed_distance(point(second.to))) <= 10 * noise_ &&
         std::abs(circle.signed_distance(point(second.middle))) <= 10 * noise_;
}

/// Breaks each run of arcs before it has turned by half a turn, so that none closes on itself.
void Outlines::keep_bends(const Steps& all) {
  std::vector<bool> seen(passed_.size());
  const auto follow = [&](int from, Step step) {
    for (double turned = 0; passed_[step.to] && !seen[step.to];) {
      seen[step.to] = true;
      turned += std::abs(sweep(from, step));
      const auto first = all.lower_bound(step.to);
      from = std::exchange(step.to, from);
      step = first->second.to == step.to ? std::next(first)->second : first->second;
      if (turned + std::abs(sweep(from, step)) > pi) {
        passed_[from] = false;
        turned = 0;
      }
    }
  };
  for (const auto& [node, step] : all) {
    if (!passed_[node] && !seen[node]) follow(node, step);
  }
  for (const auto& [node, step] : all) {
    if (!passed_[node] || seen[node]) continue;
    passed_[node] = false;
    follow(node, step);
  }
}

v1::Paths Outlines::paths_of(const Part& part) const {
  Steps unused;
  add_steps(part, unused);
  v1::Paths paths;
  const auto walk = [&](int node) {
    v1::Path& path = *paths.add_paths();
    const auto add = [&](double angle) {
      v1::PathPoint& next = *path.add_points();
      next.mutable_to()->set_x(unit_ * point(node).x);
      next.mutable_to()->set_y(unit_ * point(node).y);
      next.set_angle(angle);
    };
    add(0);
    double angle = 0;
    for (auto out = unused.find(node); out != unused.end(); out = unused.find(node)) {
      const Step step = unused.extract(out).mapped();
      const auto [first, last] = unused.equal_range(step.to);
      unused.erase(
          std::find_if(first, last, [&](const auto& back) { return back.second.to == node; }));
      angle += sweep(node, step);
      node = step.to;
      if (!passed_[node]) add(std::exchange(angle, 0));
    }
  };
  // Open paths first, and then closed ones.
  for (const bool closed : {false, true}) {
    for (const Side& side : part.sides) {
      for (const int node : {side.corners[0], side.corners[1]}) {
        if (!passed_[node] && (closed ? unused.contains(node) : unused.count(node) % 2 == 1))
          walk(node);
      }
    }
  }
  return paths;
}

}  // namespace denkai::client::msh
