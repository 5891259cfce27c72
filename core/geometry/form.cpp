#include <algorithm>
#include <utility>

#include "core/geometry/intersection.h"
#include "core/geometry/solid.h"

namespace denkai::geometry {
namespace {

/// In radians. Curves that meet at less are tangent.
constexpr double least_corner = 1e-7;
constexpr int samples_per_arc = 16;
constexpr std::size_t most_samples = 1024;

bool goes_on(const Curve& before, const Curve& after, double tolerance) {
  return distance(before.end(), after.start()) <= tolerance &&
         std::abs(angle_between(before.velocity(1), after.velocity(0))) < least_corner;
}

/// One patch for each run of tangent strokes. A run may span the place where its loop begins.
std::vector<Patch> chain_up(const std::vector<Stroke>& strokes, double tolerance) {
  std::vector<Patch> patches;
  const auto is_closed = [&](const Patch& patch) {
    return distance(patch.chain.back().end(), patch.chain.front().start()) <= tolerance;
  };
  for (const Stroke& stroke : strokes) {
    if (patches.empty() || is_closed(patches.back()) ||
        !goes_on(patches.back().chain.back(), stroke.curve, tolerance)) {
      patches.push_back({.part = stroke.part});
    }
    patches.back().chain.push_back(stroke.curve);
  }
  for (Patch& last : patches) {
    for (Patch& first : std::span(patches.data(), &last)) {
      if (first.chain.empty() || is_closed(first) || is_closed(last) ||
          !goes_on(last.chain.back(), first.chain.front(), tolerance)) {
        continue;
      }
      std::ranges::copy(std::exchange(first.chain, {}), std::back_inserter(last.chain));
    }
  }
  std::erase_if(patches, [](const Patch& patch) { return patch.chain.empty(); });
  return patches;
}

struct Sample {
  Vec2 point;
  Vec2 tangent;
};

std::vector<Sample> samples_of(const std::vector<Curve>& chain) {
  std::vector<Sample> samples;
  const std::size_t stride = 1 + chain.size() * samples_per_arc / most_samples;
  for (std::size_t k = 0; k < chain.size() * samples_per_arc; k += stride) {
    const Curve& curve = chain[k / samples_per_arc];
    const double t = (static_cast<double>(k % samples_per_arc) + 0.5) / samples_per_arc;
    samples.push_back({curve.at(t), unit(curve.velocity(t))});
  }
  return samples;
}

/// Of the chain in its plane.
void measure(Patch& patch) {
  for (const Curve& curve : patch.chain) {
    if (curve.straight()) continue;
    const auto [minor, major] = std::minmax({norm(curve.conic().a), norm(curve.conic().b)});
    patch.planar = false;
    patch.bend = std::min(patch.bend, minor * minor / major);
    // A lone arc's level is that of its whole conic.
    if (patch.chain.size() == 1) patch.width = 2 * minor;
  }
  if (patch.planar || patch.chain.size() == 1) return;
  const std::vector<Sample> samples = samples_of(patch.chain);
  for (const Sample& a : samples) {
    for (const Sample& b : samples) {
      if (dot(a.tangent, b.tangent) > -0.98) continue;
      patch.width = std::min(patch.width, distance(a.point, b.point));
    }
  }
}

/// What turning about the axis adds to that.
void measure_turn(Patch& patch) {
  double widest = 0;
  for (const auto& [point, tangent] : samples_of(patch.chain)) {
    if (std::abs(tangent.y) < least_corner) continue;
    patch.planar = false;
    widest = std::max(widest, point.x);
    if (std::abs(tangent.x) < 0.02) patch.width = std::min(patch.width, 2 * point.x);
  }
  if (patch.planar) return;
  patch.width = std::min(patch.width, 2 * widest);
  patch.bend = std::min(patch.bend, patch.width / 2);
}

/// The stretches at x > 0.
std::vector<Stroke> clipped(const Figure& outline, double tolerance) {
  const Curve axis({0, 0}, {0, 1});
  std::vector<Stroke> kept;
  for (const auto& [curve, part] : outline.strokes) {
    std::vector<double> cuts{0, 1};
    for (const Vec2 meeting : carrier_meetings(curve, axis, tolerance)) {
      if (curve.distance_to(meeting) <= tolerance) cuts.push_back(curve.nearest(meeting));
    }
    std::ranges::sort(cuts);
    for (std::size_t k = 1; k < cuts.size(); ++k) {
      if (cuts[k] - cuts[k - 1] < 1e-9) continue;
      const Curve piece = curve.piece(cuts[k - 1], cuts[k]);
      if (piece.at(0.5).x > tolerance) kept.push_back({piece, part});
    }
  }
  // A conic's two ends, cut apart by the axis.
  if (outline.strokes.size() == 1 && kept.size() == 2 && outline.strokes[0].curve.closed()) {
    const Curve& last = kept[1].curve;
    const Curve whole(last.conic(), last.angle(0), last.sweep() + kept[0].curve.sweep());
    return {{whole, kept[0].part}};
  }
  return kept;
}

double tolerance_for(const Figure& outline) { return 1e-10 * outline.bounds().diagonal(); }

}  // namespace

Form Form::extruded(Figure outline, double bottom, double top, const std::string& bottom_part,
                    const std::string& top_part) {
  std::vector<Patch> patches = chain_up(outline.strokes, tolerance_for(outline));
  for (Patch& patch : patches) measure(patch);
  if (outline.kind != Figure::Kind::sheet) {
    patches.push_back({.height = bottom, .facing = -1, .part = bottom_part});
    patches.push_back({.height = top, .facing = 1, .part = top_part});
  }
  return {Sweep::extruded, std::move(outline), bottom, top, std::move(patches)};
}

Form Form::revolved(Figure outline) {
  const double tolerance = tolerance_for(outline);
  std::vector<Patch> patches = chain_up(clipped(outline, tolerance), tolerance);
  for (Patch& patch : patches) {
    measure(patch);
    measure_turn(patch);
  }
  return {Sweep::revolved, std::move(outline), 0, 0, std::move(patches)};
}

Form Form::flat(Figure outline, double z) {
  return {Sweep::flat, std::move(outline), z, z, {Patch{.height = z}}};
}

}  // namespace denkai::geometry
