#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/support/known_problems.h"

namespace denkai::testing {
namespace {

constexpr v1::Physics electrostatic = v1::PHYSICS_ELECTROSTATIC;
constexpr v1::Physics current = v1::PHYSICS_CURRENT;

double arithmetic_geometric_mean(double a, double b) {
  for (int i = 0; i < 40; ++i) b = std::sqrt(b * std::exchange(a, (a + b) / 2));
  return a;
}

/// K(k) / K(k'), from the modulus and its complement.
double elliptic_ratio(double k, double complement) {
  return arithmetic_geometric_mean(1, k) / arithmetic_geometric_mean(1, complement);
}

/// Cohn's formula. The walls are far enough for their effect to be below rounding.
KnownProblem stripline(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  const double half = random.decades(1e-5, 30);
  const double above = random.decades(1e-2, 1e2);
  const double below = random.decades(1e-2, 1e2);
  sketch.rectangle("box", sketch.material({above}), {-half - 12, -0.5}, {half + 12, 0.5});
  sketch.rectangle("", sketch.material({below}), {-half - 12, -0.5}, half + 12);
  sketch.sheet("strip", {-half, half});
  sketch.fix("box", 0);
  sketch.fix("strip", 1);

  const double each =
      2 * sketch.depth() * elliptic_ratio(std::tanh(pi * half), 1 / std::cosh(pi * half));
  sketch.offer("conductance {names: 'strip'}", {(above + below) * each});
  sketch.offer("current_through {names: 'strip.left'}", {above * each});
  sketch.offer("current_through {names: 'box.bottom'}", {-below * each});
  sketch.offer("loss {names: 'box'}", {above * each});
  return sketch.finish();
}

KnownProblem coplanar_strips(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  const double k = random.chance(0.6) ? random.decades(1e-5, 0.5) : 1 - random.decades(1e-4, 0.5);
  sketch.outside("vacuum");
  sketch.sheet("minus", {-1, -k});
  sketch.sheet("plus", {k, 1});
  sketch.fix("minus", -0.5);
  sketch.fix("plus", 0.5);

  const double complement = std::sqrt((1 - k) * (1 + k));
  const double capacitance = eps0 * sketch.depth() / elliptic_ratio(k, complement);
  // The complex field is strength / sqrt((k^2 - z^2) (1 - z^2)).
  const double strength = arithmetic_geometric_mean(1, complement) / pi;
  const Complex z = std::polar(random.decades(k / 3, 3), random.between(0.02, pi - 0.02));
  const Complex slope =
      strength / (std::sqrt(k - z) * std::sqrt(k + z) * std::sqrt(1.0 - z) * std::sqrt(1.0 + z));
  sketch.offer("capacitance {names: 'plus'}", {capacitance});
  sketch.offer("charge: 'minus'", {-capacitance});
  sketch.offer("force {names: 'minus'}",
               sketch.turned(pi * eps0 * sketch.depth() * strength * strength /
                             (2 * k * (1 + k) * sketch.scale())));
  sketch.offer_field(z, -std::conj(slope));
  return sketch.finish();
}

KnownProblem thin_disc(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  sketch.outside("vacuum");
  sketch.sheet("disc", {0, 1});
  sketch.fix("disc", 1);
  const Complex probe = 1.0 + std::polar(random.decades(1e-4, 0.9), random.between(-3, 3));
  sketch.offer("capacitance {names: 'disc'}", {8 * eps0 * sketch.scale()});
  sketch.offer("energy {names: 'all'}", {4 * eps0 * sketch.scale()});
  sketch.offer_potential(probe,
                         2 / pi * std::asin(2 / (std::abs(probe - 1.0) + std::abs(probe + 1.0))));
  return sketch.finish();
}

/// Keller's duality gives the geometric mean. The centre's exponent falls to 0.02.
KnownProblem checkerboard(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  const double poor = random.decades(1e-2, 1e2);
  const double good = poor * random.decades(1.01, 4e3);
  const std::string other = sketch.material({good});
  sketch.rectangle("board", sketch.material({poor}), {-1, -1}, {1, 1});
  sketch.rectangle("", other, {-1, -1}, 0);
  sketch.rectangle("", other, 0, {1, 1});
  sketch.sheet("west", {{-1, -1}, {-1, 1}});
  sketch.sheet("east", {{1, -1}, {1, 1}});
  sketch.fix("west", 1);
  sketch.fix("east", 0);
  const double conductance = std::sqrt(poor * good) * sketch.depth();
  sketch.offer("conductance {names: 'west'}", {conductance});
  sketch.offer("current: 'east'", {-conductance});
  sketch.offer("loss {names: 'board'}", {conductance / 2});
  return sketch.finish();
}

/// A lid at 1 V on a trough too deep for its floor to matter. The potential jumps at two corners.
KnownProblem lid(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  sketch.rectangle("trough", "", 0, {pi, 25});
  sketch.fix("trough", 0);
  sketch.fix("trough.bottom", 1);
  const Complex z = std::polar(random.decades(1e-3, 3), random.between(0.05, 1.5));
  sketch.offer_potential(z, 2 / pi * std::atan(std::sin(z.real()) / std::sinh(z.imag())));
  sketch.offer_field(z, Complex(0, 2 / pi) / std::conj(std::sin(z)));
  return sketch.finish();
}

/// A right-angle bend between tracks of unequal width, by the Schwarz-Christoffel map.
KnownProblem bend(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  const double w = random.decades(1e-3, 1);
  const double arm = 7;
  sketch.polygon("track", sketch.material({1}),
                 {0, w + arm, {w + arm, 1}, {w, 1}, {w, 1 + arm * w}, {0, 1 + arm * w}});
  sketch.condition("feed", "at: 'track.2' current: 1");
  sketch.condition("drain", "at: 'track.5' potential {constant: 0}");
  const double corner =
      2 / pi * (std::log((1 + w * w) / (4 * w)) + w * std::atan(1 / w) + std::atan(w) / w);
  const double resistance = (2 * arm + corner) / sketch.depth();
  sketch.offer("voltage: 'feed'", {resistance});
  sketch.offer("loss {names: 'all'}", {resistance});
  sketch.offer("conductance {names: 'drain'}", {0});
  sketch.offer("conductance {names: ['feed', 'drain']}",
               {1 / resistance, -1 / resistance, -1 / resistance, 1 / resistance});
  return sketch.finish();
}

/// r^lambda sin(lambda theta) in a sector of any angle, with either condition on its second wall.
KnownProblem sector(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  const double half = random.between(0.15, 3.1);
  const bool insulated = random.chance(0.5);
  const double lambda = pi / (insulated ? 4 * half : 2 * half);
  sketch.polygon("fan", sketch.material({1}), {0, std::polar(1.0, -half), std::polar(1.0, half)}, 2,
                 1);
  sketch.fix("fan.1", 0);
  if (!insulated) sketch.fix("fan.3", 0);
  sketch.condition(
      "fan.2", fmt::format("potential {{expression {{text: 'sin({} * ({} + atan2({}, {})))'}}}}",
                           lambda, half, sketch.y(), sketch.x()));

  const Complex z =
      std::polar(random.decades(lambda > 2 ? 0.3 : 1e-3, 0.99), half * random.between(-0.99, 0.99));
  const Complex w = std::pow(z, lambda) * std::polar(1.0, lambda * half);
  sketch.offer("loss {names: 'all'}", {lambda * half * sketch.depth()});
  sketch.offer("current_through {names: 'fan.1'}", {-sketch.depth()});
  sketch.offer_potential(z, w.imag());
  sketch.offer_field(z, Complex(0, -lambda) * std::conj(w / z));
  return sketch.finish();
}

/// Uniform current goes round an insulating plate: the potential is -Re sqrt(z^2 + 1).
KnownProblem baffle_in_flow(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  sketch.outside(sketch.material({1}), 1);
  sketch.sheet("baffle", {{0, -1}, {0, 1}});
  sketch.condition("baffle", "insulating: true");
  const Complex i{0, 1};
  const Complex z = i + std::polar(random.decades(1e-3, 5), random.between(-1.4, 1.4));
  const Complex far = z + random.between(0.1, 2) * i;
  sketch.sheet("window", {z, far});
  const auto stream = [&](Complex p) { return std::sqrt(p - i) * std::sqrt(p + i); };
  sketch.offer_field(z, std::conj(z / stream(z)));
  sketch.offer("current_through {names: 'window.right'}",
               {(stream(far) - stream(z)).imag() * sketch.depth()});
  return sketch.finish();
}

/// Two spheres that touch, in a cusp, or that cross at a right angle.
KnownProblem joined_spheres(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  const bool touching = random.chance(0.5);
  const double b = touching ? 1 : random.decades(1e-3, 1);
  const double d = touching ? 2 : std::hypot(1, b);
  sketch.outside("vacuum");
  sketch.circle("one", "none", 0, 1);
  sketch.circle("other", "none", {0, d}, b);
  sketch.condition("both", "at: ['one', 'other'] potential {constant: 1}");
  const double radius = touching ? 2 * std::log(2.0) : 1 + b - b / d;
  sketch.offer("capacitance {names: 'both'}", {4 * pi * eps0 * sketch.scale() * radius});
  sketch.offer("energy {names: 'all'}", {2 * pi * eps0 * sketch.scale() * radius});
  return sketch.finish();
}

/// A cone stands on its tip on a plane. The potential depends on the polar angle alone.
KnownProblem cone_on_plane(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  const double angle = random.decades(1e-3, 1.4);
  sketch.polygon("gap", "", {0, 1, std::polar(1.0, pi / 2 - angle)}, 2,
                 std::polar(1.0, pi / 4 - angle / 2));
  sketch.fix("gap.1", 0);
  sketch.fix("gap.3", 1);
  const double capacitance = -2 * pi * eps0 * sketch.scale() / std::log(std::tan(angle / 2));
  sketch.offer("capacitance {names: 'gap.3'}", {capacitance});
  sketch.offer("charge: 'gap.1'", {-capacitance});
  sketch.offer("energy {names: 'all'}", {capacitance / 2});
  return sketch.finish();
}

/// Re exp(z) is strongest just where an inner circle touches the wall, between two cusps.
KnownProblem tangent_circles(Random& random) {
  Sketch sketch(random, current, v1::SPACE_PLANAR);
  const double b = random.between(0.1, 0.9);
  const std::string material = sketch.material({1});
  sketch.circle("disc", material, 0, 1);
  sketch.circle("inner", material, 1 - b, b);
  sketch.condition("disc", fmt::format("potential {{expression {{text: 'exp({}) * cos({})'}}}}",
                                       sketch.x(), sketch.y()));
  const Complex near = 1.0 - random.decades(1e-6, 0.1) * std::polar(1.0, random.between(-1.4, 1.4));
  sketch.offer("peak_field {names: 'inner'}", {std::exp(1.0) / sketch.scale()});
  sketch.offer("peak_field {names: 'disc'}", {std::exp(1.0) / sketch.scale()});
  sketch.offer_field(1, -std::exp(1.0));
  sketch.offer_field(near, -std::conj(std::exp(near)));
  return sketch.finish();
}

}  // namespace

std::vector<Family> singular_families() {
  return {{"Stripline", stripline},
          {"CoplanarStrips", coplanar_strips},
          {"ThinDisc", thin_disc},
          {"Checkerboard", checkerboard},
          {"Lid", lid},
          {"Bend", bend},
          {"Sector", sector},
          {"BaffleInFlow", baffle_in_flow},
          {"JoinedSpheres", joined_spheres},
          {"ConeOnPlane", cone_on_plane},
          {"TangentCircles", tangent_circles}};
}

}  // namespace denkai::testing
