// The parts of 3D boundary elements, each against a plain calculation.

#include <gtest/gtest.h>

#include "core/bem3d/fitting.h"
#include "core/bem3d/influence.h"
#include "core/constants.h"
#include "core/hmatrix/solver.h"
#include "core/linalg/legendre.h"
#include "core/model3d/shapes.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {
namespace {

using bem3d::End;
using bem3d::Panel;
using bem3d::Target;
using bem3d::Tile;
using linalg::Vector;

/// Tiles of a sphere of radius 1 about a point, which are graded at random.
std::vector<Tile> globe(Vec3 center, Random& random) {
  const geometry::Solid ball(model3d::ball(1), {.move = center});
  std::vector<Tile> tiles;
  for (int k = 0; k < 8; ++k) {
    bem3d::Outline outline;
    outline.at = [=](geometry::Vec2 uv) {
      const double polar = pi / 2 * (k < 4 ? uv.x : 2 - uv.x);
      return center +
             lifted(std::sin(polar) * geometry::direction(pi / 2 * (k + uv.y)), std::cos(polar));
    };
    outline.ends[0][0].collapsed = true;
    if (random.chance(0.5)) outline.ends[0][1] = End{2, 1};
    if (random.chance(0.5)) outline.ends[1][random.below(2)] = End{3, 1};
    EXPECT_TRUE(fit_tiles(outline, {&ball, 0}, 1e-11, tiles));
  }
  return tiles;
}

std::vector<Panel> panels_on(const std::vector<Tile>& tiles, int order) {
  std::vector<Panel> panels;
  panels.reserve(tiles.size());
  for (const Tile& tile : tiles) panels.emplace_back(tile, bem3d::Plot{.orders = {order, order}});
  return panels;
}

/// What a target reads of an even single layer, and of even dipoles.
std::array<double, 2> read_even(const std::vector<Panel>& panels, const Target& target) {
  const bem3d::Quadrature quadrature(1e-9);
  std::array<double, 2> sums{};
  for (const Panel& panel : panels) {
    linalg::Matrix block(1, 2 * panel.size());
    add_moments(quadrature, {&panel, true, true}, {&target, 1}, block.ref());
    for (int j = 0; j < 2 * panel.size(); ++j) sums[j / panel.size()] += block(0, j);
  }
  return sums;
}

TEST(Kernels3d, EvenLayersOnASphereAreRightAtAnyDistance) {
  Random random(1);
  const std::vector<Tile> tiles = globe({}, random);
  const std::vector<Panel> panels = panels_on(tiles, 5);
  for (const double r : {0.3, 0.99, 1 - 1e-6, 1 + 1e-6, 1.01, 4.0}) {
    const Vec3 along = random_direction(random);
    const auto [single, dipoles] = read_even(panels, {r * along, 1});
    EXPECT_NEAR(single, 1 / std::max(r, 1.0), 1e-8) << r;
    EXPECT_NEAR(dipoles, r < 1 ? -1 : 0, 1e-7) << r;
    const auto [single_slope, dipoles_slope] = read_even(panels, {r * along, 0, along});
    EXPECT_NEAR(single_slope, r < 1 ? 0 : -1 / (r * r), 1e-7) << r;
    EXPECT_NEAR(dipoles_slope, 0, 1e-7) << r;
  }
}

TEST(Kernels3d, ANodeReadsTheMeanOfBothSides) {
  Random random(2);
  const std::vector<Tile> tiles = globe({}, random);
  const std::vector<Panel> panels = panels_on(tiles, 4);
  for (int k = 0; k < 16; ++k) {
    const Panel& own = panels[random.below(static_cast<int>(panels.size()))];
    const Vec3 p = own.at(own.place(k)).point;
    const auto [single, dipoles] = read_even(panels, {p, 1, {}, &own, k});
    EXPECT_NEAR(single, 1, 1e-8);
    EXPECT_NEAR(dipoles, -0.5, 1e-6);
    const double spacing =
        std::min(norm(own.at(own.place(k)).tangents[0]), norm(own.at(own.place(k)).tangents[1])) /
        10;
    const auto [single_slope, dipoles_slope] = read_even(panels, {p, 0, spacing * p, &own, k});
    EXPECT_NEAR(single_slope / spacing, -0.5, 1e-6);
    EXPECT_NEAR(dipoles_slope, 0, 1e-5);
  }
}

TEST(Kernels3d, EachFunctionAgreesWithAPlainSum) {
  Random random(3);
  const std::vector<Tile> tiles = globe({}, random);
  for (const Panel& panel : panels_on(tiles, 3)) {
    const Target target{1.5 * random_direction(random), 0.7, random_direction(random)};
    linalg::Matrix block(1, 2 * panel.size());
    add_moments(bem3d::Quadrature(1e-11), {&panel, true, true}, {&target, 1}, block.ref());
    Vector plain(2 * panel.size());
    for (const auto [s, s_weight] : linalg::gauss(40)) {
      for (const auto [t, t_weight] : linalg::gauss(40)) {
        const bem3d::Spot spot = panel.at({s, t});
        const Vec3 n = s_weight * t_weight / (4 * pi) * spot.vector_area();
        const Vec3 d = target.point - spot.point;
        const double r = norm(d);
        const double single = target.value / r - dot(target.slope, d) / std::pow(r, 3);
        const double dipole = (target.value * dot(n, d) + dot(target.slope, n)) / std::pow(r, 3) -
                              3 * dot(n, d) * dot(target.slope, d) / std::pow(r, 5);
        linalg::add_scaled(single * norm(n),
                           panel.product(panel.axis(0).fluxes(s), panel.axis(1).fluxes(t)), plain);
        linalg::add_scaled(dipole, panel.values({s, t}), std::span(plain).subspan(panel.size()));
      }
    }
    for (int j = 0; j < 2 * panel.size(); ++j) EXPECT_NEAR(block(0, j), plain[j], 1e-9);
  }
}

/// The single layer on a row of spheres, at their own nodes.
struct Beads {
  std::vector<Tile> tiles;
  std::vector<Panel> panels;
  std::vector<Target> targets;
  std::vector<hmatrix::Site> sites;
  bem3d::Influence influence{1e-6};

  Beads(int count, bool dipoles) {
    Random random(4);
    for (int k = 0; k < count; ++k) {
      std::ranges::move(globe({2.5 * k, 0, 0}, random), std::back_inserter(tiles));
    }
    panels = panels_on(tiles, 4);
    for (int p = 0; const Panel& panel : panels) {
      for (int j = 0; j < panel.size(); ++j) {
        const bem3d::Spot spot = panel.at(panel.place(j));
        targets.push_back({spot.point, 1, dipoles ? 0.1 * spot.vector_area() : Vec3{}, &panel, j});
        sites.push_back({spot.point, p, 0, 1, norm(spot.vector_area())});
      }
      influence.add_targets(std::span(targets).last(panel.size()), 0);
      influence.add_source({&panel, true, dipoles}, 0);
      ++p;
    }
  }
};

Vector random_vector(int size, Random& random) {
  Vector x(size);
  for (double& entry : x) entry = random.between(-1, 1);
  return x;
}

double relative_gap(Vector a, const Vector& b) {
  linalg::add_scaled(-1, b, a);
  return std::sqrt(linalg::dot(a, a) / linalg::dot(b, b));
}

TEST(Compression3d, MultipliesAsTheWholeMatrixDoesWithAnyThreads) {
  const Beads beads(8, true);
  const hmatrix::Matrix matrix = beads.influence.assemble({1});
  Random random(5);
  // The quadrature is meant for layers that a panel's polynomials can follow.
  Vector x;
  for (const Panel& panel : beads.panels) {
    const Vec3 wave = random_direction(random);
    for (int j = 0; j < 2 * panel.size(); ++j) {
      x.push_back(std::cos(dot(wave, panel.at(panel.place(j % panel.size())).point)));
    }
  }
  const Vector y = random_vector(matrix.rows(), random);
  Vector product(matrix.rows());
  int done = 0;
  for (const Panel& panel : beads.panels) {
    linalg::Matrix block(matrix.rows(), 2 * panel.size());
    add_moments(bem3d::Quadrature(1e-9), {&panel, true, true}, beads.targets, block.ref());
    linalg::add_product(block.view(), std::span(x).subspan(done), product);
    done += 2 * panel.size();
  }
  EXPECT_LT(matrix.bytes(), 0.5 * 8 * matrix.rows() * matrix.columns());
  EXPECT_LT(relative_gap(matrix.times(x), product), bem3d::row_error * 1e-6);
  EXPECT_NEAR(linalg::dot(matrix.transposed_times(y), x), linalg::dot(y, matrix.times(x)), 1e-11);
  EXPECT_EQ(beads.influence.assemble({3}).times(x), matrix.times(x));
}

TEST(Compression3d, IterationsAgreeWithAFactorisation) {
  const Beads beads(10, false);
  const hmatrix::Matrix matrix = beads.influence.assemble({1});
  const int size = matrix.rows();
  std::vector<linalg::Entry> ones;
  ones.reserve(size);
  for (int i = 0; i < size; ++i) ones.push_back({i, i, 1});
  const hmatrix::Operator layer(matrix, {size, size, ones}, {size, size, {}});
  hmatrix::Solver direct(layer, beads.sites, {}, size);
  hmatrix::Solver iterative(layer, beads.sites, {}, 0);
  Random random(6);
  const Vector load = random_vector(size, random);
  EXPECT_LT(relative_gap(iterative.solve(load, 1e-11), direct.solve(load, 1e-11)), 1e-7);
  EXPECT_LT(
      relative_gap(iterative.solve_transposed(load, 1e-11), direct.solve_transposed(load, 1e-11)),
      1e-7);
  EXPECT_GT(iterative.iterations(), 2);
  EXPECT_LT(iterative.iterations(), 40);
}

}  // namespace
}  // namespace denkai::testing
