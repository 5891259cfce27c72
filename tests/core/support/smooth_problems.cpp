#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/support/known_problems.h"

namespace denkai::testing {
namespace {

constexpr v1::Physics electrostatic = v1::PHYSICS_ELECTROSTATIC;

/// acosh(1 + x), which keeps its digits for a narrow gap.
double acosh1p(double x) { return std::log1p(x + std::sqrt(x * (2 + x))); }

Complex anywhere_at(Random& random, double radius) {
  return std::polar(radius, random.between(0, 2 * pi));
}

/// Two dielectrics in series.
KnownProblem layered_coax(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  const double a = random.chance(0.7) ? random.decades(1e-5, 0.5) : 1 - random.decades(1e-4, 0.5);
  const double b = std::pow(a, random.between(0.1, 0.9));
  const double inner = random.decades(1, 1e3);
  const double outer = random.decades(1, 1e3);
  const double volts = random.decades(1e-3, 1e6);
  sketch.circle("shield", sketch.material({outer}), 0, 1);
  sketch.circle("layer", sketch.material({inner}), 0, b);
  sketch.circle("core", "none", 0, a);
  sketch.fix("shield", 0);
  sketch.fix("core", volts);

  const double series = std::log(b / a) / inner - std::log(b) / outer;
  const double capacitance = 2 * pi * eps0 * sketch.depth() / series;
  const double strength = volts / series;
  const Complex probe = anywhere_at(random, std::pow(b, random.between(0.05, 0.95)));
  sketch.offer("capacitance {names: 'core'}", {capacitance});
  sketch.offer("charge: 'shield'", {-capacitance * volts});
  sketch.offer("peak_field {names: 'core'}", {strength / (inner * a * sketch.scale())});
  sketch.offer("energy {names: 'layer'}",
               {capacitance * volts * strength / 2 * std::log(b / a) / inner});
  sketch.offer_potential(probe, -strength * std::log(std::abs(probe)) / outer);
  sketch.offer_field(probe, strength / outer / std::conj(probe));
  return sketch.finish();
}

/// A wire in a tube is two line charges, at the poles of bipolar coordinates.
KnownProblem eccentric_wire(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  const double a = random.decades(0.01, 0.8);
  const double gap = (1 - a) * random.decades(1e-4, 0.9);
  const double d = 1 - a - gap;
  sketch.circle("tube", "", 0, 1);
  sketch.circle("wire", "none", d, a);
  sketch.fix("tube", 0);
  sketch.fix("wire", 1);

  const double tau = acosh1p(gap * (1 - a + d) / (2 * a));
  const double capacitance = 2 * pi * eps0 * sketch.depth() / tau;
  const double half_span = a * std::sinh(tau) / d;
  const double peak =
      (half_span + std::hypot(half_span, a) + a) / (a * (half_span + std::hypot(half_span, a) - a));
  sketch.offer("capacitance {names: 'wire'}", {capacitance});
  sketch.offer("energy {names: 'all'}", {capacitance / 2});
  sketch.offer("force {names: 'wire'}",
               sketch.turned(capacitance / (2 * tau * half_span * sketch.scale())));
  sketch.offer("peak_field {names: 'wire'}", {peak / (tau * sketch.scale())});
  return sketch.finish();
}

/// One wire is driven by its charge.
KnownProblem two_wires(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  const double a = random.chance(0.5) ? random.decades(1e-4, 0.5) : 1 - random.decades(1e-4, 0.5);
  const double permittivity = random.decades(1, 80);
  const double tau = acosh1p((1 - a) / a);
  const double capacitance = pi * permittivity * eps0 * sketch.depth() / tau;
  sketch.outside(sketch.material({permittivity}));
  sketch.circle("plus", "none", -1, a);
  sketch.circle("minus", "none", 1, a);
  sketch.condition("plus", fmt::format("charge: {}", 2 * capacitance));
  sketch.fix("minus", -1);

  const double pole = std::sqrt((1 - a) * (1 + a));
  const Complex probe = anywhere_at(random, random.decades(2.1, 100));
  sketch.offer("voltage: 'plus'", {1});
  sketch.offer("capacitance {names: 'plus'}", {capacitance});
  sketch.offer("energy {names: 'all'}", {2 * capacitance});
  sketch.offer("force {names: 'plus'}", sketch.turned(capacitance / (tau * pole * sketch.scale())));
  sketch.offer_potential(probe, std::log(std::abs((probe - pole) / (probe + pole))) / tau);
  sketch.offer_field(probe, std::conj(1.0 / (probe + pole) - 1.0 / (probe - pole)) / tau);
  return sketch.finish();
}

/// Maxwell's series of images.
KnownProblem two_spheres(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  const double b = random.decades(0.01, 1);
  const double gap = b * random.decades(1e-4, 30);
  const double d = 1 + b + gap;
  sketch.outside("vacuum");
  sketch.circle("large", "none", 0, 1);
  sketch.circle("small", "none", {0, d}, b);
  sketch.fix("large", 1);
  sketch.fix("small", 0);

  const double tau = acosh1p(gap * (d + 1 + b) / (2 * b));
  const double unit = 4 * pi * eps0 * sketch.scale() * b * std::sinh(tau);
  std::vector<double> matrix(4);
  for (int n = static_cast<int>(40 / tau) + 2; n >= 1; --n) {
    matrix[0] += unit / (std::sinh((n - 1) * tau) + b * std::sinh(n * tau));
    matrix[3] += unit / (b * std::sinh((n - 1) * tau) + std::sinh(n * tau));
    matrix[1] = matrix[2] -= unit / (d * std::sinh(n * tau));
  }
  sketch.offer("capacitance {names: ['large', 'small']}", matrix);
  sketch.offer("charge: 'small'", {matrix[1]});
  sketch.offer("energy {names: 'all'}", {matrix[0] / 2});
  return sketch.finish();
}

/// The field inside is uniform.
KnownProblem elliptic_rod_in_field(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_PLANAR);
  const double b = random.decades(0.01, 0.9);
  const double permittivity = random.decades(1e-3, 1e4);
  const Complex applied = anywhere_at(random, 1);
  sketch.outside("vacuum", applied);
  sketch.ellipse("rod", sketch.material({permittivity}), 0, {1, b});

  const Complex inside{applied.real() / (1 + (permittivity - 1) * b / (1 + b)),
                       applied.imag() / (1 + (permittivity - 1) / (1 + b))};
  const Complex at = anywhere_at(random, random.between(0, 0.95));
  const double volume = eps0 * pi * b * sketch.depth();
  sketch.offer_field({at.real(), b * at.imag()}, inside);
  sketch.offer("energy {names: 'rod'}", {permittivity * volume * std::norm(inside) / 2});
  sketch.offer("torque {names: 'rod'}",
               {(permittivity - 1) * volume * (std::conj(inside) * applied).imag()});
  sketch.offer("force {names: 'rod'}", {0, 0});
  return sketch.finish();
}

/// From a needle to a pancake. The surface charge goes as the distance to the tangent plane.
KnownProblem spheroid(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  const double c = random.decades(0.01, 1000);
  sketch.outside("vacuum");
  sketch.ellipse("body", "none", 0, {1, c});
  sketch.fix("body", 1);

  const double focus = std::sqrt(std::abs(1 - c * c));
  const auto reach = [&](double z) {
    return (c > 1 ? std::atanh(focus / z) : std::atan(focus / z)) / focus;
  };
  const double z = c + random.decades(0.01, 100);
  sketch.offer("capacitance {names: 'body'}", {4 * pi * eps0 * sketch.scale() / reach(c)});
  sketch.offer("peak_field {names: 'body'}", {std::max(1.0, 1 / c) / (reach(c) * sketch.scale())});
  sketch.offer_potential({0, z}, reach(z) / reach(c));
  sketch.offer_field({0, z}, {0, 1 / ((z * z - c * c + 1) * reach(c))});
  return sketch.finish();
}

/// A thin wire along the axis, in a sleeve, between two planes of symmetry.
KnownProblem wire_on_axis(Random& random) {
  Sketch sketch(random, v1::PHYSICS_CURRENT, v1::SPACE_AXISYMMETRIC);
  const double a = random.decades(1e-5, 0.3);
  const double b = std::pow(a, random.between(0.1, 0.99));
  const double sleeve = random.decades(1e-2, 1e2);
  const double length = random.decades(0.1, 3);
  sketch.rectangle("tube", sketch.material({1}), 0, {1, length});
  sketch.rectangle("", sketch.material({sleeve}), 0, {b, length});
  sketch.rectangle("wire", "none", 0, {a, length});
  sketch.fix("tube.right", 0);
  sketch.fix("wire", 1);

  const double series = std::log(b / a) / sleeve - std::log(b);
  const Complex probe{std::pow(b, random.between(0.05, 0.95)), length * random.between(0, 1)};
  sketch.offer("conductance {names: 'wire'}", {2 * pi * length * sketch.scale() / series});
  // On a thinner wire, eight digits of the peak take a minute.
  if (a > 1e-4) {
    sketch.offer("peak_field {names: 'wire'}", {1 / (series * sleeve * a * sketch.scale())});
  }
  sketch.offer_potential(probe, -std::log(probe.real()) / series);
  return sketch.finish();
}

/// A charged ball inside a floating shell, inside a grounded sphere.
KnownProblem charged_ball(Random& random) {
  Sketch sketch(random, electrostatic, v1::SPACE_AXISYMMETRIC);
  const double shell = random.between(0.2, 0.9);
  const double a = shell * random.decades(1e-3, 0.9);
  const double permittivity = random.decades(1, 100);
  const double charge = 4 * pi * eps0 * sketch.scale();
  const double density = charge / (4 * pi / 3 * std::pow(a * sketch.scale(), 3));
  sketch.circle("wall", "", 0, 1);
  sketch.circle("shell", "", 0, shell);
  sketch.circle("ball", sketch.material({permittivity}, density), 0, a);
  sketch.fix("wall", 0);
  sketch.condition("shell", "charge: 0");

  const Complex probe = std::polar(a * random.between(0, 0.99), random.between(-pi / 2, pi / 2));
  sketch.offer("voltage: 'shell'", {1 / shell - 1});
  sketch.offer("charge: 'wall'", {-charge});
  sketch.offer("energy {names: 'ball'}", {charge / (10 * permittivity * a)});
  sketch.offer_potential(probe, 1 / a - 1 + (1 - std::norm(probe / a)) / (2 * permittivity * a));
  sketch.offer_field(probe, probe / (permittivity * a * a * a));
  return sketch.finish();
}

/// Stretching the axes makes it a coaxial line.
KnownProblem anisotropic_coax(Random& random) {
  Sketch sketch(random, v1::PHYSICS_CURRENT, v1::SPACE_PLANAR);
  const double along = random.decades(1e-3, 1e3);
  const double b = random.decades(0.05, 20);
  const double a = random.decades(0.01, 0.9);
  sketch.ellipse("shield", sketch.material({along, along * b * b}), 0, {1, b});
  sketch.ellipse("core", "none", 0, {a, a * b});
  sketch.fix("shield", 0);
  sketch.fix("core", 1);

  const double conductance = -2 * pi * along * b * sketch.depth() / std::log(a);
  const double share = random.between(0.05, 0.95);
  const Complex at = anywhere_at(random, std::pow(a, share));
  sketch.offer("conductance {names: 'core'}", {conductance});
  sketch.offer("loss {names: 'all'}", {conductance});
  sketch.offer_potential({at.real(), b * at.imag()}, share);
  return sketch.finish();
}

/// Rings in series, from a metal to a glass, round an electrode that is fed a current.
KnownProblem contrasting_rings(Random& random) {
  Sketch sketch(random, v1::PHYSICS_CURRENT, v1::SPACE_PLANAR);
  double radius = 1;
  double resistance = 0;
  for (int ring = 0; ring < 3; ++ring) {
    const double conductivity = random.decades(1e-10, 1e8);
    const double ratio = random.between(0.3, 0.9);
    sketch.circle(fmt::format("ring{}", ring), sketch.material({conductivity}), 0, radius);
    resistance -= std::log(ratio) / (2 * pi * conductivity * sketch.depth());
    radius *= ratio;
  }
  sketch.circle("feed", "none", 0, radius);
  sketch.fix("ring0", 0);
  sketch.condition("feed", "current: 2");
  sketch.offer("voltage: 'feed'", {2 * resistance});
  sketch.offer("current: 'ring0'", {-2});
  sketch.offer("loss {names: 'all'}", {4 * resistance});
  sketch.offer("conductance {names: 'feed'}", {1 / resistance});
  return sketch.finish();
}

/// A wave of potential, or of current density, on the rim of a disc.
KnownProblem driven_disc(Random& random) {
  Sketch sketch(random, v1::PHYSICS_CURRENT, v1::SPACE_PLANAR);
  const int n = 1 + random.below(12);
  const double conductivity = random.decades(1e-3, 1e3);
  sketch.circle("disc", sketch.material({conductivity}), 0, 1);
  const bool fixed = random.chance(0.5);
  sketch.condition("disc",
                   fmt::format("{} {{expression {{text: 'cos({} * atan2({}, {}))' scale: {}}}}}",
                               fixed ? "potential" : "current_density", n, sketch.y(), sketch.x(),
                               fixed ? 1 : n * conductivity / sketch.scale()));

  const Complex probe = anywhere_at(random, random.between(0.7, 1));
  sketch.offer("loss {names: 'all'}", {pi * n * conductivity * sketch.depth()});
  sketch.offer("peak_field {names: 'disc'}", {n / sketch.scale()});
  sketch.offer_potential(probe, std::pow(probe, n).real());
  sketch.offer_field(probe, -1.0 * n * std::conj(std::pow(probe, n - 1)));
  return sketch.finish();
}

}  // namespace

std::vector<Family> smooth_families() {
  return {{"LayeredCoax", layered_coax},
          {"EccentricWire", eccentric_wire},
          {"TwoWires", two_wires},
          {"TwoSpheres", two_spheres},
          {"EllipticRodInField", elliptic_rod_in_field},
          {"Spheroid", spheroid},
          {"WireOnAxis", wire_on_axis},
          {"ChargedBall", charged_ball},
          {"AnisotropicCoax", anisotropic_coax},
          {"ContrastingRings", contrasting_rings},
          {"DrivenDisc", driven_disc}};
}

}  // namespace denkai::testing
