#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "core/constants.h"
#include "core/linalg/legendre.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesher.h"
#include "core/mesh/refinement.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Box;
using geometry::Curve;
using geometry::Figure;
using geometry::Vec2;
using Span = std::pair<double, double>;

/// A convex shape, described so that its chord on any vertical line has a closed form.
struct Convex {
  /// A polygon's, counter-clockwise. Empty for an ellipse.
  std::vector<Vec2> corners;
  geometry::Conic conic;
  bool hole = false;

  [[nodiscard]] std::optional<Span> chord(double x) const {
    if (corners.empty()) {
      const double reach = std::hypot(conic.a.x, conic.b.x);
      const double u = (x - conic.center.x) / reach;
      if (std::abs(u) >= 1) return std::nullopt;
      const double middle =
          conic.center.y + u * (conic.a.x * conic.a.y + conic.b.x * conic.b.y) / reach;
      const double half = std::sqrt(1 - u * u) * cross(conic.a, conic.b) / reach;
      return Span{middle - half, middle + half};
    }
    Span span{Box::far, -Box::far};
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Vec2 a = corners[i];
      const Vec2 b = corners[(i + 1) % corners.size()];
      if ((a.x < x) == (b.x < x)) continue;
      const double y = std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x));
      span = {std::min(span.first, y), std::max(span.second, y)};
    }
    return span.first < span.second ? std::optional(span) : std::nullopt;
  }

  [[nodiscard]] Figure figure() const {
    std::vector<Curve> edges;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      edges.emplace_back(corners[i], corners[(i + 1) % corners.size()]);
    }
    Figure figure = corners.empty() ? geometry::ellipse(conic) : geometry::polygon(edges);
    if (hole) figure.kind = Figure::Kind::hole;
    return figure;
  }
};

struct Scene {
  std::vector<Convex> shapes;
  std::vector<Figure> figures;
  bool axisymmetric = false;
};

/// On a coarse grid, shapes share edges and corners and are tangent. A nudge makes them miss.
Scene draw_scene(Random& random) {
  const bool on_grid = random.chance(0.7);
  const double nudge = random.chance(0.3) ? random.decades(1e-16, 1e-3) : 0;
  const auto number = [&](int low, int high) {
    return on_grid ? low + random.below(high - low + 1) + nudge * random.between(-1, 1)
                   : random.between(low, high);
  };
  const auto point = [&] { return Vec2{number(-3, 3), number(-3, 3)}; };
  const Vec2 turn = geometry::direction(random.chance(0.5) ? random.between(0, 2 * pi) : 0);

  Scene scene{.axisymmetric = random.chance(0.25)};
  for (int count = 2 + random.below(7); count > 0; --count) {
    Convex shape{.hole = !scene.shapes.empty() && random.chance(0.2)};
    const Vec2 p = point();
    const double small = random.chance(0.1) ? random.decades(1e-5, 1) : 1;
    const Vec2 size = small * Vec2{number(1, 3), number(1, 3)};
    const int kind = random.below(5);
    if (kind < 2) shape.conic = geometry::Conic::circle(turned(p, turn), size.x);
    if (kind == 2) shape.conic = {turned(p, turn), size.x * turn, size.y * left_of(turn)};
    if (kind == 3)
      shape.corners = {p, p + Vec2{size.x / small, 0}, p + Vec2{size.x / small, size.y},
                       p + Vec2{0, size.y}};
    if (kind == 4)
      shape.corners = {p, p + Vec2{size.x, small * number(-2, 0)},
                       p + Vec2{small * number(0, 2), size.y}};
    for (Vec2& corner : shape.corners) corner = turned(corner, turn);
    scene.shapes.push_back(shape);
    scene.figures.push_back(shape.figure());
  }
  for (int count = random.below(3); count > 0; --count) {
    const Vec2 from = point();
    const Vec2 to = from + Vec2{number(1, 4), number(-3, 3)};
    scene.figures.push_back(geometry::sheet({Curve(turned(from, turn), turned(to, turn))}));
  }
  return scene;
}

/// Adds the length that each shape shows on a vertical line.
void add_visible(const Scene& scene, double x, double weight, std::vector<double>& areas) {
  std::vector<std::optional<Span>> chords;
  std::vector<double> levels;
  for (const Convex& shape : scene.shapes) {
    if (const auto& chord = chords.emplace_back(shape.chord(x))) {
      levels.insert(levels.end(), {chord->first, chord->second});
    }
  }
  std::ranges::sort(levels);
  for (std::size_t i = 1; i < levels.size(); ++i) {
    for (int s = static_cast<int>(chords.size()) - 1; s >= 0; --s) {
      if (!chords[s] || chords[s]->first > levels[i - 1] || chords[s]->second < levels[i]) continue;
      if (!scene.shapes[s].hole) areas[s] += weight * (levels[i] - levels[i - 1]);
      break;
    }
  }
}

/// By scan lines, which know nothing of crossings. `breaks` only makes the quadrature quick.
std::vector<double> scanned_areas(const Scene& scene, std::vector<double> breaks) {
  for (const Figure& figure : scene.figures) {
    breaks.insert(breaks.end(), {figure.bounds().low.x, figure.bounds().high.x});
  }
  breaks.push_back(0);
  std::ranges::sort(breaks);
  std::vector<double> areas(scene.shapes.size());
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    if (scene.axisymmetric && breaks[i] <= 0) continue;
    const double width = breaks[i] - breaks[i - 1];
    for (const auto [t, weight] : linalg::gauss(48)) {
      // The cosine takes up the square root at the end of an ellipse.
      add_visible(scene, breaks[i - 1] + width * (1 - std::cos(pi * t)) / 2,
                  weight * width * pi / 2 * std::sin(pi * t), areas);
    }
  }
  return areas;
}

/// Also expects every triangle to be the right way round, all over.
std::vector<double> meshed_areas(const mesh::Mesh& mesh, std::size_t regions) {
  std::vector<double> areas(regions);
  int inverted = 0;
  for (int t = 0; t < mesh.size(); ++t) {
    const mesh::TriangleMap map = mesh.map(t);
    const std::vector<linalg::Node>& rule = linalg::gauss(map.affine() ? 1 : 8);
    for (const linalg::Node& u : rule) {
      for (const linalg::Node& v : rule) {
        const double determinant = map({u.t * (1 - v.t), v.t}).determinant();
        if (!(determinant > 0)) ++inverted;
        areas.at(mesh[t].region) +=
            u.weight * v.weight * (1 - v.t) * determinant * map.scale() * map.scale();
      }
    }
  }
  EXPECT_EQ(inverted, 0);
  return areas;
}

/// Each side lies on the curve that it claims, and meets a neighbour or else is a wall.
bool side_is_sound(const mesh::Mesh& mesh, const geometry::Layout& layout, int t, int side) {
  const mesh::Triangle& triangle = mesh[t];
  const Vec2 probe = mesh.map(t)(mesh::on_reference_side(side, 0.25)).position;
  const int face = triangle.faces[side];
  if (face >= 0 &&
      (layout.owner(face) != triangle.region ||
       layout.edges[geometry::edge_of(face)].curve.distance_to(probe) > 8 * layout.tolerance)) {
    return false;
  }
  const int across = triangle.neighbours[side];
  if (across < 0) return face >= 0 && !layout.in_domain(geometry::twin_of(face));
  const int twin = mesh.twin_side(t, side);
  return mesh[across].neighbours[twin] == t &&
         mesh[across].vertices[mesh::next(twin)] == triangle.vertices[side] &&
         mesh[across].faces[twin] == (face < 0 ? -1 : geometry::twin_of(face)) &&
         (face >= 0 || mesh[across].region == triangle.region) &&
         distance(mesh.map(across)(mesh::on_reference_side(twin, 0.75)).position, probe) <
             layout.tolerance;
}

void expect_valid(const mesh::Mesh& mesh, const geometry::Layout& layout,
                  const std::vector<double>& exact) {
  int unsound = 0;
  for (int t = 0; t < mesh.size(); ++t) {
    for (int side = 0; side < 3; ++side) unsound += side_is_sound(mesh, layout, t, side) ? 0 : 1;
  }
  EXPECT_EQ(unsound, 0);
  const std::vector<double> areas = meshed_areas(mesh, exact.size());
  // Merging moves outlines some 30 long by a few tolerances.
  for (std::size_t s = 0; s < exact.size(); ++s) {
    EXPECT_NEAR(areas[s], exact[s], 100 * layout.tolerance) << "shape " << s;
  }
}

void refine_at_random(Random& random, mesh::Mesh& mesh) {
  std::vector<int> generations(mesh.size());
  for (int i = 0; i < 5; ++i) generations[random.below(mesh.size())] = 2;
  const int vertex = random.below(mesh.vertex_count());
  mesh::bisect(mesh, generations);
  mesh::narrow_fan(mesh, vertex, 1.2);
  for (int ring = 0; ring < 3; ++ring) mesh::add_ring(mesh, vertex, 0.25);
  if (mesh.size() < 300) mesh.quadrisect();
}

TEST(RandomShapes, GiveValidMeshesWithExactAreas) {
  for (int seed = 0; seed < draws(600); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    const Scene scene = draw_scene(random);
    try {
      const geometry::Layout layout =
          geometry::paint(scene.figures, {1e-9, scene.axisymmetric, {}});
      std::vector<double> breaks;
      breaks.reserve(layout.vertices.size());
      for (const auto& vertex : layout.vertices) breaks.push_back(vertex.point.x);
      const std::vector<double> exact = scanned_areas(scene, breaks);
      if (layout.edges.empty()) {
        EXPECT_LT(std::ranges::max(exact), 1e-7);
        continue;
      }
      mesh::Mesh mesh = mesh::generate(layout, {});
      expect_valid(mesh, layout, exact);
      if (seed % 4 == 0) {
        std::vector<double> weights(mesh.vertex_count());
        for (double& weight : weights) weight = random.decades(1e-3, 1);
        mesh = mesh::connect(layout, mesh::smoothed_nodes(mesh, layout, weights), {});
      }
      refine_at_random(random, mesh);
      expect_valid(mesh, layout, exact);
    } catch (const std::runtime_error& error) {
      ADD_FAILURE() << error.what();
    }
  }
}

TEST(Mesher, KeepsEverySideWithinTheSizeAskedFor) {
  Figure hole = geometry::ellipse({{0.3, 0.1}, {0.4, 0}, {0, 0.2}});
  hole.kind = Figure::Kind::hole;
  const geometry::Layout layout =
      geometry::paint({geometry::rectangle({{-1, -1}, {1, 1}}, 0.3), hole}, {1e-10, false, {}});
  const mesh::Mesh mesh = mesh::generate(layout, {.size = 0.05});
  double longest = 0;
  for (const mesh::Triangle& triangle : mesh.triangles()) {
    for (int k = 0; k < 3; ++k) {
      longest = std::max(longest, distance(mesh.position(triangle.vertices[k]),
                                           mesh.position(triangle.vertices[mesh::next(k)])));
    }
  }
  EXPECT_LE(longest, 0.05 * (1 + 1e-9));
  const double area = 4 - (4 - pi) * 0.09 - pi * 0.08;
  expect_valid(mesh, layout, {area, 0});
  // Equilateral triangles of that size would take area / (0.433 size^2).
  EXPECT_LT(mesh.size(), 2 * area / (0.433 * 0.05 * 0.05));
}

TEST(Mesher, SpansAThinLayerWithLongTriangles) {
  const geometry::Layout layout = geometry::paint(
      {geometry::rectangle({{0, 0}, {1, 1}}, 0), geometry::rectangle({{0, 0.5}, {1, 0.50001}}, 0)},
      {1e-10, false, {}});
  const mesh::Mesh mesh = mesh::generate(layout, {});
  expect_valid(mesh, layout, {1 - 1e-5, 1e-5});
  EXPECT_LT(mesh.size(), 5000);  // well-shaped ones would number 1e6
}

TEST(Locator, FindsEachPointOfACurvedGradedMesh) {
  const geometry::Layout layout =
      geometry::paint({geometry::ellipse({{}, {2, 0}, {0, 1}})}, {1e-10, false, {}});
  mesh::Mesh mesh = mesh::generate(layout, {});
  Random random(1);
  refine_at_random(random, mesh);
  const mesh::Locator locator(mesh, layout.tolerance);
  for (int i = 0; i < 2000; ++i) {
    const Vec2 p{random.between(-2.1, 2.1), random.between(-1.1, 1.1)};
    const std::vector<mesh::Location> found = locator.find(p);
    ASSERT_EQ(!found.empty(), p.x * p.x / 4 + p.y * p.y < 1);
    for (const auto& [t, reference] : found) {
      EXPECT_LT(distance(mesh.map(t)(reference).position, p), 1e-10);
      EXPECT_GT(std::min({reference.x, reference.y, 1 - reference.x - reference.y}), -1e-9);
    }
  }
}

}  // namespace
}  // namespace denkai::testing
