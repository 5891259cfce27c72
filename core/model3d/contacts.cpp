#include "core/model3d/contacts.h"

#include <fmt/core.h>

#include "core/geometry/faceting.h"
#include "core/geometry/polyhedron.h"
#include "core/model/open_space.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using geometry::Box3;
using geometry::Solid;
using geometry::Triangle;
using geometry::Triangles;

/// Of the device's size: more than the booleans ever close.
constexpr double contact_margin = 2e-6;
constexpr int most_halvings = 16;
/// In radians.
constexpr double widest_kink = 0.3;
constexpr double widest_kink_on_grid = 0.45;
/// In its widths: a facet this near to a probe shows in the field there.
constexpr double probe_clearance = 4;

/// By halving it until each piece is clear. What is too near to tell counts as touching.
bool touches(const Triangle& flat, const Solid& solid, int patch, double margin, int halvings = 0) {
  const Vec3 center = flat.at(Triangle::middle);
  double radius = 0;
  double low = geometry::Box::far;
  double high = -low;
  for (const Vec3 corner : flat.corners) {
    radius = std::max(radius, distance(corner, center));
    const double level = solid.patch(patch).planar ? solid.level(patch, corner).value : 0;
    low = std::min(low, level);
    high = std::max(high, level);
  }
  if (low > margin || high < -margin) return false;
  const double gap = solid.distance_to(patch, center);
  if (gap > radius + margin) return false;
  if (gap <= margin || halvings == most_halvings) return true;
  const int k = std::ranges::max(
      {0, 1, 2}, {}, [&](int own) { return distance(flat.side(own).from, flat.side(own).to); });
  return std::ranges::any_of(std::array{k, (k + 1) % 3}, [&](int moved) {
    Triangle half = flat;
    half.corners[moved] = flat.side(k).at(0.5);
    return touches(half, solid, patch, margin, halvings + 1);
  });
}

/// Triangles that were made to fit together are judged by their chords, and others with room for
/// their curving.
bool touches(const Triangle& triangle, const Solid& own, const Solid& other, double margin) {
  if (!other.bounds().grown(margin).meets(triangle.bounds())) return false;
  const geometry::Polyhedron* const polyhedron = other.form().polyhedron.get();
  if (polyhedron == nullptr) {
    for (int patch = 0; patch < other.patches(); ++patch) {
      if (touches({triangle.corners}, other, patch, margin + triangle.sagitta())) return true;
    }
    return false;
  }
  const bool may_fit = !own.form().step && !other.form().step;
  Box3 box;
  for (const Vec3 corner : triangle.corners) box.add(other.placement().undo(corner));
  return polyhedron->tree().find(box.grown(margin + triangle.sagitta()), [&](int t) {
    const Triangle placed = polyhedron->triangles()[t].placed(other.placement());
    if (may_fit) return meet(triangle, placed, margin);
    return meet(triangle, placed, margin + triangle.sagitta() + placed.sagitta()) ||
           std::ranges::find_first_of(triangle.corners, placed.corners) != triangle.corners.end();
  });
}

void keep_near(const Solid& solid, Vec3 probe, std::vector<bool>& kept) {
  const Triangles& triangles = solid.form().polyhedron->triangles();
  const Vec3 p = solid.placement().undo(probe);
  for (int t = 0; t < triangles.size(); ++t) {
    const Triangle own = triangles[t];
    if (distance(p, own.at(own.nearest(p))) < probe_clearance * own.width()) kept[t] = true;
  }
}

/// To the nearest surface that does not pass through the point.
double clearance_at(const Assembly& assembly, Vec3 p) {
  double least = assembly.size;
  for (const Solid& other : assembly.solids) {
    if (!other.bounds().grown(least).contains(p)) continue;
    if (const double gap = other.distance_to(p); gap > assembly.tolerance) {
      least = std::min(least, gap);
    }
  }
  return least;
}

/// To be tried in turn: for facets that turn little, and for those that are rough but small.
std::vector<geometry::Smoothing> smoothings_for(const v1::Problem& problem,
                                                const model::Settings& settings,
                                                const Assembly& assembly, int s) {
  if (settings.method == model::Method::grid) {
    return {{.kink = widest_kink_on_grid,
             .kept = std::vector<bool>(assembly.contacts[s].size()),
             .roughness = [](Vec3 /*p*/) { return geometry::Box::far; }}};
  }
  const double tolerance = settings.tolerance;
  geometry::Smoothing gentle{.kink = std::min(widest_kink, 1.8 * std::sqrt(tolerance)),
                             .kept = assembly.contacts[s],
                             .roughness = [&assembly, s, tolerance](Vec3 p) {
                               return 0.5 * tolerance *
                                      clearance_at(assembly, assembly.solids[s].placement()(p));
                             }};
  for (const Vec3 probe : model::probe_points(problem, assembly, geometry::Box::far)) {
    keep_near(assembly.solids[s], probe, gentle.kept);
  }
  // A rough surface has much more area than a smooth one.
  const auto goes_by_area = [](const v1::Condition& condition) {
    return !condition.polarization().empty() || condition.has_surface_charge() ||
           condition.has_current_density();
  };
  if (std::ranges::any_of(problem.conditions(), goes_by_area)) return {gentle};
  geometry::Smoothing rough = gentle;
  rough.kink = widest_kink;
  rough.share_of_radius = 0.4 * tolerance;
  return {gentle, rough};
}

/// What follows the dot, in the names that conditions and outputs have for surfaces.
std::set<std::string> parts_in(const v1::Problem& problem) {
  std::set<std::string> parts;
  const auto add = [&](const std::string& name) { parts.insert(name.substr(name.rfind('.') + 1)); };
  for (const v1::Condition& condition : problem.conditions()) {
    add(condition.name());
    std::ranges::for_each(condition.at(), add);
  }
  for (const v1::Output& output : problem.outputs()) {
    std::ranges::for_each(output.peak_field().names(), add);
    std::ranges::for_each(output.current_through().names(), add);
  }
  return parts;
}

}  // namespace

std::vector<bool> find_contacts(const Assembly& assembly, int solid) {
  const Solid& own = assembly.solids[solid];
  if (!own.form().polyhedron) return {};
  const Triangles& triangles = own.form().polyhedron->triangles();
  const double margin = contact_margin * assembly.size + assembly.tolerance + own.form().slack;
  std::vector<bool> touched(triangles.size());
  for (const Solid& other : assembly.solids) {
    if (&other == &own || !other.bounds().meets(own.bounds().grown(margin))) continue;
    for (int t = 0; t < triangles.size(); ++t) {
      touched[t] = touched[t] || touches(triangles[t].placed(own.placement()), own, other,
                                         margin + other.form().slack);
    }
  }
  return touched;
}

void smooth_facets(const v1::Problem& problem, const model::Settings& settings, Assembly& assembly,
                   model::Warnings& warnings) {
  const bool on_grid = settings.method == model::Method::grid;
  const bool peaks = std::ranges::any_of(problem.outputs(), &v1::Output::has_peak_field);
  if (peaks && !on_grid) return;
  for (int s = 0; s < std::ssize(assembly.solids); ++s) {
    Solid& solid = assembly.solids[s];
    if (!solid.form().polyhedron) continue;
    if (on_grid && !solid.form().polyhedron->triangles().bulges.empty()) {
      // A grid cannot tell where one of two tangent surfaces takes over.
      solid = {std::make_shared<const geometry::Form>(blended(solid.form(), parts_in(problem))),
               solid.placement()};
    }
    if (solid.form().step) continue;
    const int before = solid.patches();
    for (const geometry::Smoothing& smoothing : smoothings_for(problem, settings, assembly, s)) {
      if (std::optional<geometry::Form> form = smoothed(solid.form(), smoothing)) {
        solid = {std::make_shared<const geometry::Form>(*std::move(form)), solid.placement()};
      }
    }
    if (!peaks || solid.patches() == before) continue;
    warnings.push_back(
        fmt::format("a grid does not see the edges between the facets of {}, where the field is "
                    "unbounded. A peak there is that of a smooth surface",
                    assembly.describe(s)));
  }
}

}  // namespace denkai::model3d
