#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/bem/division.h"
#include "core/bem/functional.h"
#include "core/bem/sampler.h"
#include "core/constants.h"
#include "core/linalg/legendre.h"
#include "tests/core/support/problems.h"

namespace denkai::bem {
namespace {

using testing::Random;

/// By Gauss rules on pieces that are each shorter than their distance from z.
void integrate(const Element& element, const Place& z, double from, double to, Moments& sums) {
  const Arc& arc = element.arc;
  if ((to - from) * arc.radius() > std::abs(z - arc.at((from + to) / 2)) || to - from > 0.5) {
    integrate(element, z, from, (from + to) / 2, sums);
    integrate(element, z, (from + to) / 2, to, sums);
    return;
  }
  Series polynomials{};
  for (const auto [at, weight] : linalg::gauss(24)) {
    const double t = std::lerp(from, to, at);
    const Complex gap = z - arc.at(t);
    const Complex dipole = Complex(0, 1) * arc.velocity(t) / gap;
    linalg::legendre(t, polynomials);
    for (int k = 0; k < element.points; ++k) {
      const double share = polynomials[k] * weight * (to - from) / (2 * pi);
      sums.single[k] -= share * (std::log(std::abs(gap) / arc.radius()) + element.log_radius);
      sums.dipole[k] += share * dipole.real();
      sums.single_slope[k] -= share / gap;
      sums.dipole_slope[k] -= share * dipole / gap;
    }
  }
}

Moments plain_moments(const Element& element, const Place& z) {
  Moments sums;
  integrate(element, z, -1, 1, sums);
  return sums;
}

Element random_element(Random& random) {
  const Vec2 a = as_vector(std::polar(random.decades(0.1, 10), random.between(0, 2 * pi)));
  const geometry::Conic conic{{1, 2}, a, random.between(0.8, 1) * left_of(a)};
  const geometry::Curve curve =
      random.chance(0.4) ? geometry::Curve({1, 2}, a)
                         : geometry::Curve(conic, random.between(0, 6), random.between(0.01, 0.5));
  return {Arc(curve, {}), 1 + random.below(max_points), random.between(-3, 1)};
}

TEST(BemKernels, NearIntegralsMatchPlainQuadratureAtAnyDistance) {
  for (int seed = 0; seed < testing::draws(400); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Element element = random_element(random);
    const double gap = random.decades(1e-4, 1.5);
    const double t = random.between(-1.3, 1.3);
    Place z = element.arc.at(t);
    z.offset += Complex(0, random.chance(0.5) ? gap : -gap) * element.arc.velocity(t);
    const Moments exact = near_moments(element, z);
    const Moments plain = plain_moments(element, z);
    for (int k = 0; k < element.points; ++k) {
      EXPECT_NEAR(exact.single[k], plain.single[k], 1e-11);
      EXPECT_NEAR(exact.dipole[k], plain.dipole[k], 1e-10);
      const double radius = element.arc.radius();
      EXPECT_LT(std::abs(exact.single_slope[k] - plain.single_slope[k]) * radius, 1e-10);
      // The plain sum cancels terms of 1 / gap.
      EXPECT_LT(std::abs(exact.dipole_slope[k] - plain.dipole_slope[k]) * radius, 1e-9 / gap);
    }
  }
}

TEST(BemKernels, TheVectorisedFarFieldMatchesPlainQuadrature) {
  constexpr int count = 11;
  for (int seed = 0; seed < testing::draws(50); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Element element = random_element(random);
    const double radius = element.arc.radius();
    std::vector<Target> targets(count);
    for (Target& target : targets) {
      target = {element.arc.center(), random.between(-1, 1),
                std::polar(radius, random.between(0, 7))};
      target.place.offset += std::polar(radius * random.decades(3.01, 300), random.between(0, 7));
    }
    targets[4].place = element.arc.at(1.5);
    linalg::Matrix single(count, element.points);
    linalg::Matrix dipole(count, element.points);
    std::vector<const Target*> each;
    each.reserve(count);
    for (const Target& target : targets) each.push_back(&target);
    ASSERT_EQ(fill_far(element, each, single.ref(), dipole.ref()), std::vector{4});

    for (int i = 0; i < count; ++i) {
      if (i == 4) continue;
      const Target& target = targets[i];
      Moments plain = plain_moments(element, target.place);
      for (int k = 0; k < element.points; ++k) {
        plain.single[k] =
            target.value * plain.single[k] + (target.slope * plain.single_slope[k]).real();
        plain.dipole[k] =
            target.value * plain.dipole[k] + (target.slope * plain.dipole_slope[k]).real();
      }
      const Series by_flux = element.basis().flux_effects(plain.single);
      const Series by_potential = element.basis().potential_effects(plain.dipole);
      for (int j = 0; j < element.points; ++j) {
        EXPECT_NEAR(single(i, j), by_flux[j], 1e-12);
        EXPECT_NEAR(dipole(i, j), by_potential[j], 1e-12);
      }
    }
  }
}

TEST(BemKernels, TheTreeOfMultipolesReadsWhatTheDirectSumDoes) {
  const auto model = std::make_shared<const model::Model>(model::make_model(testing::parse(R"(
      physics: PHYSICS_ELECTROSTATIC outside: "vacuum" applied_field {x: 0.3}
      geometry {name: "rod" material: "ptfe" ellipse {center {} radii {x: 2 y: 1}}}
      geometry {name: "strip" polyline {points {to {x: -1 y: 1.5}} points {to {x: 2 y: 2}}}}
      geometry {name: "wire" material: "none" circle {center {x: 1} radius: 0.1}}
      conditions {name: "strip" potential {constant: 1}}
      conditions {name: "wire" potential {constant: -2}})"),
                                                                            {}));
  const Crew crew{1, {}};
  const auto boundary = std::make_shared<const Boundary>(model);
  const Space space(boundary, divide(*boundary, 1e-6, true, 5000, crew));
  const Layers layers(space, Layers::Rows::two_face, uncompressed, crew);
  const Level level(layers, {}, crew);
  const Sampler sampler(space, level.state());
  Random random(1);
  int inside = 0;
  for (int i = 0; i < 200; ++i) {
    const auto spot = boundary->locate(Vec2{random.between(-3, 3), random.between(-3, 3)});
    if (!spot) continue;
    ++inside;
    const method::Reading reading = sampler.read(*spot);
    EXPECT_NEAR(reading.potential + model->level, potential_functional(level, *spot, crew).value,
                1e-11);
    EXPECT_NEAR(reading.field.y, gradient_functional(level, *spot, {0, -1}, crew).value, 1e-10);
  }
  EXPECT_GT(inside, 190);
}

}  // namespace
}  // namespace denkai::bem
