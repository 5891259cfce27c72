#include "core/post/facets.h"

#include <tuple>

#include "core/constants.h"
#include "core/geometry/polyhedron.h"

namespace denkai::post {
namespace {

using geometry::Form;
using geometry::Vec2;
using geometry::Vec3;
using Chord = std::array<Vec2, 2>;

void add_chords(const geometry::Curve& curve, double per_turn, std::vector<Chord>& chords) {
  const int count = std::max<int>(std::ceil(std::abs(curve.sweep()) * per_turn / (2 * pi)), 1);
  for (int i = 0; i < count; ++i) {
    chords.push_back({curve.at(1.0 * i / count), curve.at((i + 1.0) / count)});
  }
}

Facet quadrilateral(Vec3 normal, Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return {0, unit(normal), {{a, b}, {b, c}, {c, d}, {d, a}}};
}

/// In the form's own frame.
std::vector<Facet> facets_of(const Form& form, const geometry::Patch& patch, double per_turn) {
  std::vector<Chord> chords;
  if (patch.chain.empty()) {
    for (const geometry::Stroke& stroke : form.outline.strokes) {
      add_chords(stroke.curve, per_turn, chords);
    }
    Facet end{0, {0, 0, patch.facing}};
    for (const auto& [a, b] : chords) {
      end.sides.push_back({lifted(a, patch.height), lifted(b, patch.height)});
    }
    return {end};
  }
  for (const geometry::Curve& curve : patch.chain) add_chords(curve, per_turn, chords);
  std::vector<Facet> facets;
  const int sectors = static_cast<int>(per_turn);
  for (const auto& [a, b] : chords) {
    const Vec2 outward = -left_of(b - a);
    if (form.sweep == Form::Sweep::extruded) {
      facets.push_back(quadrilateral(lifted(outward), lifted(a, form.bottom),
                                     lifted(b, form.bottom), lifted(b, form.top),
                                     lifted(a, form.top)));
      continue;
    }
    for (int k = 0; k < sectors; ++k) {
      const Vec2 u = geometry::direction(2 * pi * k / sectors);
      const Vec2 v = geometry::direction(2 * pi * (k + 1) / sectors);
      const Vec2 middle = lerp(u, v, 0.5);
      facets.push_back(quadrilateral(lifted(outward.x * middle / dot(middle, middle), outward.y),
                                     lifted(a.x * u, a.y), lifted(b.x * u, b.y),
                                     lifted(b.x * v, b.y), lifted(a.x * v, a.y)));
    }
  }
  return facets;
}

/// With each side in so many pieces.
void add_triangle(const geometry::Triangle& whole, int patch, int count,
                  std::vector<Facet>& facets) {
  const auto at = [&](int i, int j) {
    return whole.at({1.0 * (count - i - j) / count, 1.0 * i / count, 1.0 * j / count});
  };
  const auto add = [&](Vec3 a, Vec3 b, Vec3 c) {
    facets.push_back({patch, unit(cross(b - a, c - a)), {{a, b}, {b, c}, {c, a}}});
  };
  for (int i = 0; i < count; ++i) {
    for (int j = 0; i + j < count; ++j) {
      add(at(i, j), at(i + 1, j), at(i, j + 1));
      if (i + j + 1 < count) add(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
    }
  }
}

}  // namespace

std::vector<Facet> facets_of(const geometry::Solid& solid, double chords) {
  const geometry::Placement& place = solid.placement();
  std::vector<Facet> facets;
  if (const auto& polyhedron = solid.form().polyhedron) {
    const geometry::Triangles& triangles = polyhedron->triangles();
    double sharpest = 0;
    for (int t = 0; t < triangles.size(); ++t) {
      sharpest = std::max(sharpest, 6 * triangles[t].sagitta() / triangles[t].length());
    }
    // All alike, so that they meet.
    const int count = std::clamp<int>(std::ceil(sharpest * chords / (2 * pi)), 1,
                                      1 + static_cast<int>(std::sqrt(1e5 / triangles.size())));
    for (int t = 0; t < triangles.size(); ++t) {
      add_triangle(triangles[t].placed(place), polyhedron->patch_of(t), count, facets);
    }
    return facets;
  }
  for (int patch = 0; patch < solid.patches(); ++patch) {
    for (Facet& facet : facets_of(solid.form(), solid.patch(patch), chords)) {
      facet.patch = patch;
      facet.normal = place.turn * facet.normal;
      for (auto& [from, to] : facet.sides) std::tie(from, to) = std::pair(place(from), place(to));
      facets.push_back(std::move(facet));
    }
  }
  return facets;
}

}  // namespace denkai::post
