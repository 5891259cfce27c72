#include "core/geometry/solid.h"

#include <algorithm>

#include "core/geometry/polyhedron.h"

namespace denkai::geometry {
namespace {

struct Foot {
  const Curve* curve = nullptr;
  double t = 0;
  double distance = Box::far;
};

/// `Curve::nearest` wants a point near an ellipse, and this takes any.
double nearest_anywhere(const Curve& curve, Vec2 p) {
  if (curve.straight() || curve.conic().circular()) return curve.nearest(p);
  constexpr int samples = 32;
  double t = 0;
  double least = Box::far;
  for (int k = 0; k <= samples; ++k) {
    if (const double gap = distance(p, curve.at(1.0 * k / samples)); gap < least) {
      least = gap;
      t = 1.0 * k / samples;
    }
  }
  // Newton's method, which halves its bracket where it would leave it.
  double low = t - 1.0 / samples;
  double high = t + 1.0 / samples;
  for (int i = 0; i < 48; ++i) {
    const Vec2 radial = curve.conic().radial(curve.angle(t));
    const Vec2 offset = p - curve.conic().center - radial;
    const Vec2 velocity = curve.velocity(t);
    const double slope = dot(offset, velocity);
    const double rate =
        dot(velocity, velocity) + curve.sweep() * curve.sweep() * dot(offset, radial);
    (slope > 0 ? low : high) = t;
    const double next = t + slope / rate;
    const bool sound = rate > 0 && low <= next && next <= high;
    const bool settled = sound && std::abs(next - t) < 1e-10;
    t = sound ? next : (low + high) / 2;
    if (settled) break;
  }
  return curve.closed() ? t : std::clamp(t, 0.0, 1.0);
}

Foot foot_on(const std::vector<Curve>& chain, Vec2 p) {
  Foot best;
  for (const Curve& curve : chain) {
    const double t = nearest_anywhere(curve, p);
    if (const double gap = distance(p, curve.at(t)); gap < best.distance) best = {&curve, t, gap};
  }
  return best;
}

/// Positive to the right. A lone circular arc goes on as its circle, so that it has the very level
/// of any other on that; all else goes on along its tangent.
std::pair<double, Vec2> level_of(const std::vector<Curve>& chain, Vec2 p) {
  if (const Curve& arc = chain.front();
      chain.size() == 1 && !arc.straight() && arc.conic().circular()) {
    const Vec2 radial = p - arc.conic().center;
    const double sign = arc.sweep() > 0 ? 1 : -1;
    return {sign * (norm(radial) - norm(arc.conic().a)),
            radial == Vec2{} ? Vec2{1, 0} : sign * unit(radial)};
  }
  const Foot foot =
      chain.size() == 1 && chain[0].straight() ? Foot{chain.data()} : foot_on(chain, p);
  const Vec2 right = -left_of(unit(foot.curve->velocity(foot.t)));
  return {dot(p - foot.curve->at(foot.t), right), right};
}

/// The most that `along` . p reaches on a patch, in the form's own frame.
double support(const Form& form, const Patch& patch, Vec3 along) {
  const bool revolved = form.sweep == Form::Sweep::revolved;
  const Vec2 flat = revolved ? Vec2{norm(along.xy()), along.z} : along.xy();
  double most = -Box::far;
  const auto reach = [&](const Curve& curve) {
    if (flat == Vec2{}) return 0.0;
    const Vec2 back = unit(Vec2{flat.x, -flat.y});
    return norm(flat) * curve.placed(back, {}).bounds().high.x;
  };
  for (const Curve& curve : patch.chain) most = std::max(most, reach(curve));
  if (form.sweep == Form::Sweep::flat) {
    for (const Stroke& stroke : form.outline.strokes) most = std::max(most, reach(stroke.curve));
  }
  return revolved ? most : most + std::max(along.z * form.bottom, along.z * form.top);
}

}  // namespace

Solid::Solid(std::shared_ptr<const Form> form, const Placement& placement)
    : form_(std::move(form)), placement_(placement) {
  if (form_->polyhedron) {
    const Triangles& triangles = form_->polyhedron->triangles();
    for (int t = 0; t < triangles.size(); ++t) bounds_.add(triangles[t].placed(placement).bounds());
    return;
  }
  for (const Patch& own : form_->patches) {
    for (int axis = 0; axis < 3; ++axis) {
      const Vec3 along = placement_.turn[axis];
      const double center = placement_.move[axis];
      bounds_.high[axis] = std::max(bounds_.high[axis], center + support(*form_, own, along));
      bounds_.low[axis] = std::min(bounds_.low[axis], center - support(*form_, own, -along));
    }
  }
}

bool Solid::is_sheet() const {
  if (form_->polyhedron) return form_->polyhedron->is_sheet();
  return form_->sweep == Form::Sweep::flat || form_->outline.kind == Figure::Kind::sheet;
}

Vec2 Solid::flatten(Vec3 local) const {
  return form_->sweep == Form::Sweep::revolved ? Vec2{norm(local.xy()), local.z} : local.xy();
}

bool Solid::contains(Vec3 p) const {
  if (is_sheet() || !bounds_.contains(p)) return false;
  const Vec3 local = placement_.undo(p);
  if (form_->polyhedron) return form_->polyhedron->contains(local);
  Vec2 flat = flatten(local);
  if (form_->sweep == Form::Sweep::revolved) {
    flat.x = std::max(flat.x, 1e-9 * bounds_.diagonal());  // clear of an edge on the axis
  } else if (local.z <= form_->bottom || local.z >= form_->top) {
    return false;
  }
  return form_->outline.contains(flat);
}

double Solid::distance_to(int patch, Vec3 p) const {
  const Vec3 local = placement_.undo(p);
  if (form_->polyhedron) return form_->polyhedron->foot_of(patch, local).distance;
  const Vec2 flat = flatten(local);
  const Patch& own = form_->patches[patch];
  if (!own.chain.empty()) {
    const double beyond = form_->sweep == Form::Sweep::revolved
                              ? 0
                              : std::max({form_->bottom - local.z, local.z - form_->top, 0.0});
    return norm(Vec2{foot_on(own.chain, flat).distance, beyond});
  }
  double aside = 0;
  if (!form_->outline.contains(flat)) {
    aside = Box::far;
    for (const auto& [curve, part] : form_->outline.strokes) {
      aside = std::min(aside, distance(flat, curve.at(nearest_anywhere(curve, flat))));
    }
  }
  return norm(Vec2{aside, local.z - own.height});
}

double Solid::distance_to(Vec3 p) const {
  if (form_->polyhedron) return form_->polyhedron->foot_of(placement_.undo(p)).distance;
  double least = Box::far;
  for (int index = 0; index < patches(); ++index) least = std::min(least, distance_to(index, p));
  return least;
}

int Solid::patch_at(Vec3 p, double reach) const {
  if (form_->polyhedron) {
    const Polyhedron::Foot foot = form_->polyhedron->foot_of(placement_.undo(p));
    return foot.distance <= reach ? form_->polyhedron->patch_of(foot.triangle) : -1;
  }
  int nearest = -1;
  for (int index = 0; index < patches(); ++index) {
    if (const double gap = distance_to(index, p); gap <= reach) {
      reach = gap;
      nearest = index;
    }
  }
  return nearest;
}

Solid::Level Solid::level(int patch, Vec3 p) const {
  const Vec3 local = placement_.undo(p);
  const Patch& own = form_->patches[patch];
  if (form_->polyhedron) {
    const auto [value, normal] = own.planar ? Level{dot(local - own.point, own.normal), own.normal}
                                            : form_->polyhedron->level(patch, local);
    return {value, placement_.turn * normal};
  }
  if (own.chain.empty()) {
    return {own.facing * (local.z - own.height), placement_.turn * Vec3{0, 0, own.facing}};
  }
  const Vec2 flat = flatten(local);
  const auto [value, normal] = level_of(own.chain, flat);
  if (form_->sweep != Form::Sweep::revolved) return {value, placement_.turn * lifted(normal)};
  const Vec2 outward = flat.x > 0 ? local.xy() / flat.x : Vec2{1, 0};
  return {value, placement_.turn * lifted(normal.x * outward, normal.y)};
}

std::vector<Solid::Tip> Solid::tips() const {
  std::vector<Tip> found;
  if (form_->polyhedron) found = form_->polyhedron->tips();
  for (Tip& tip : found) tip.point = placement_(tip.point);
  if (form_->sweep != Form::Sweep::revolved) return found;
  for (int index = 0; index < patches(); ++index) {
    const std::vector<Curve>& chain = patch(index).chain;
    for (const auto& [curve, t] : {std::pair(&chain.front(), 0.0), {&chain.back(), 1.0}}) {
      const Vec2 end = curve->at(t);
      const Vec2 tangent = unit(curve->velocity(t));
      if (end.x > 1e-9 * bounds_.diagonal() || std::abs(tangent.y) < 1e-7) continue;
      found.push_back({index, placement_({0, 0, end.y}), tangent.y > 0});
    }
  }
  return found;
}

double Solid::bend_at(int patch, Vec3 p) const {
  return form_->polyhedron->bend_at(patch, placement_.undo(p));
}

std::optional<Vec3> Solid::onto_rim(int patch, Vec3 p) const {
  const std::optional<Vec3> found =
      form_->polyhedron ? form_->polyhedron->onto_rim(patch, placement_.undo(p)) : std::nullopt;
  return found ? std::optional(placement_(*found)) : std::nullopt;
}

std::optional<Surface> rim_along(std::span<const Surface> surfaces, const std::array<Vec3, 2>& ends,
                                 double tolerance) {
  for (const Surface& own : surfaces) {
    const std::optional<Vec3> middle = own.solid->onto_rim(own.patch, lerp(ends[0], ends[1], 0.5));
    if (!middle) continue;
    const double near = tolerance + own.solid->form().slack;
    const auto is_on_rim = [&](Vec3 p) {
      return distance(p, own.solid->onto_rim(own.patch, p).value_or(p)) <= near;
    };
    const auto holds_middle = [&](const Surface& other) {
      return std::abs(other.level(*middle).value) <= near;
    };
    if (std::ranges::all_of(ends, is_on_rim) && std::ranges::all_of(surfaces, holds_middle)) {
      return own;
    }
  }
  return std::nullopt;
}

/// Newton's method, with the shortest step that meets the tangent planes.
Vec3 project(std::span<const Surface> surfaces, Vec3 p, double reach) {
  const Vec3 start = p;
  for (int iteration = 0; iteration < 40; ++iteration) {
    std::array<Vec3, 3> fixed;
    int rank = 0;
    Vec3 step;
    for (const Surface& surface : surfaces) {
      const auto [value, normal] = surface.level(p);
      Vec3 free = normal;
      for (int k = 0; k < rank; ++k) free -= dot(free, fixed[k]) * fixed[k];
      const double slope = norm(free);
      const double left = value + dot(normal, step);
      if (rank == 3 || slope < 1e-7 || std::abs(left) > slope * reach * (rank == 0 ? 1e9 : 1)) {
        continue;
      }
      fixed[rank] = free / slope;
      step -= left / slope * fixed[rank++];
    }
    if (iteration > 0 && distance(p + step, start) > 2 * reach) break;
    p += step;
    if (norm(step) <= 1e-13 * reach || surfaces.size() == 1) break;
  }
  return p;
}

}  // namespace denkai::geometry
