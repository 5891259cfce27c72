#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {

KnownProblem layered_ball(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_ELECTROSTATIC);
  const double s = sculpture.scale();
  const double inner = random.between(0.3, 0.5);
  const double middle = inner + random.between(0.08, 0.3);
  const double coat = random.decades(0.01, 100);
  const bool floats = random.chance(0.3);
  sculpture.sphere("shield", "vacuum", {}, 1);
  sculpture.sphere("coat", sculpture.material(coat), {}, middle);
  sculpture.sphere("ball", "none", {}, inner);
  sculpture.fix("shield", 0);
  sculpture.fix("ball", 1);
  if (floats) sculpture.add("conditions {name: 'coat' charge: 0}");
  const double outer_part = 1 / middle - 1;
  const double whole = outer_part + (1 / inner - 1 / middle) / coat;
  const double capacitance = 4 * pi * eps0 * s / whole;
  sculpture.ask("capacitance {names: 'ball'}", {capacitance});
  sculpture.ask("energy {names: 'coat'}", {capacitance / 2 * (1 - outer_part / whole)});
  sculpture.ask("charge: 'shield'", {-capacitance});
  if (floats) sculpture.ask("voltage: 'coat'", {outer_part / whole});
  const double r = random.between(middle + 1e-3, 1);
  const Vec3 outward = random_direction(random);
  sculpture.ask("potential " + sculpture.placed(r * outward), {(1 / r - 1) / whole});
  sculpture.ask_vector("field", r * outward, outward / (r * r * whole * s));
  if (random.chance(0.5))
    sculpture.ask("peak_field {names: 'ball'}", {1 / (coat * inner * inner * whole * s)});
  return sculpture.finish();
}

KnownProblem sphere_in_box(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_CURRENT);
  const double s = sculpture.scale();
  const double radius = random.between(0.35, 0.8);
  const double k = random.decades(1e-4, 1e4);
  const double moment = (k - 1) / (k + 2) * std::pow(radius, 3);
  sculpture.box("cell", sculpture.material(1), {-1.1, -0.9, -1}, {0.95, 1.2, 1});
  sculpture.sphere("grain", sculpture.material(k), {}, radius);
  sculpture.add(fmt::format(
      "conditions {{name: 'cell' potential {{expression {{text: '-{0} * (1 - ({3}) / ({0}^2 + "
      "{1}^2 "
      "+ {2}^2)^1.5)'}}}}}}",
      sculpture.coordinate(0), sculpture.coordinate(1), sculpture.coordinate(2), moment));
  const double inside = 3 / (k + 2);
  sculpture.ask("loss {names: 'grain'}",
                {k * inside * inside * 4 * pi / 3 * std::pow(radius, 3) * s});
  sculpture.ask_vector("field", random.between(0, 0.999) * radius * random_direction(random),
                       {inside / s, 0, 0});
  const Vec3 p = random.between(1.001 * radius, 0.9) * random_direction(random);
  const double r = norm(p);
  sculpture.ask_vector(
      "flux_density", p,
      (Vec3{1 - moment / std::pow(r, 3), 0, 0} + 3 * moment * p.x / std::pow(r, 5) * p) / s);
  return sculpture.finish();
}

KnownProblem charged_slab(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_ELECTROSTATIC);
  const double s = sculpture.scale();
  const double k = random.decades(1, 100);
  // In the drawing's units, u'' = -a and u'(1) = b.
  const double a = random.between(-2, 2);
  const double b = random.between(-1, 1);
  const std::string material =
      sculpture.material(k, fmt::format("charge_density: {}", a * k * eps0 / (s * s)));
  sculpture.box("slab", material, {}, {0.7, 1.3, 1});
  sculpture.fix("base", 0, "slab.zmin");
  sculpture.add(
      fmt::format("conditions {{name: 'top' at: 'slab.zmax' surface_charge {{constant: {}}}}}",
                  b * k * eps0 / s));
  const double admittance = k * eps0 * 0.7 * 1.3 * s;
  sculpture.ask("charge: 'base'", {-(a + b) * admittance});
  sculpture.ask("energy {names: 'all'}", {admittance / 2 * (a * a / 3 + a * b + b * b)});
  const Vec3 p{random.between(0, 0.7), random.between(0, 1.3), random.between(0, 1)};
  sculpture.ask("potential " + sculpture.placed(p), {(a + b) * p.z - a * p.z * p.z / 2});
  sculpture.ask_vector("field", p, {0, 0, (a * p.z - a - b) / s});
  return sculpture.finish();
}

KnownProblem open_disc(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_ELECTROSTATIC);
  const double s = sculpture.scale();
  sculpture.add("outside: 'vacuum'");
  sculpture.shape("disc", "", fmt::format("sheet {{circle {{center {{}} radius: {}}} z: 0}}", s));
  sculpture.add(fmt::format("conditions {{name: 'disc' charge: {}}}", 8 * eps0 * s));
  const double z = random.between(0.1, 2);
  sculpture.ask("capacitance {names: 'disc'}", {8 * eps0 * s});
  sculpture.ask("voltage: 'disc'", {1});
  sculpture.ask("energy {names: 'all'}", {4 * eps0 * s});
  sculpture.ask_vector("field", {0, 0, z}, {0, 0, 2 / (pi * (1 + z * z) * s)});
  return sculpture.finish();
}

KnownProblem sphere_in_field(Random& random) {
  const bool magnetic = random.chance(0.5);
  Sculpture sculpture(random, magnetic ? v1::PHYSICS_MAGNETOSTATIC : v1::PHYSICS_ELECTROSTATIC);
  const double k = random.decades(1.5, 1e5);
  const Vec3 applied = random_direction(random);
  const Vec3 given = (magnetic ? mu0 : 1) * sculpture.turned(applied);
  sculpture.add(fmt::format("outside: 'vacuum' applied_field {{x: {} y: {} z: {}}}", given.x,
                            given.y, given.z));
  sculpture.sphere("ball", sculpture.material(k), {}, 1);
  sculpture.ask_vector("field", random.between(0, 0.99) * random_direction(random),
                       3 / (k + 2) * applied);
  const Vec3 out = random_direction(random);
  const double r = random.between(1.01, 2);
  sculpture.ask_vector(
      "field", r * out,
      applied + (k - 1) / (k + 2) / std::pow(r, 3) * (3 * dot(applied, out) * out - applied));
  sculpture.ask("peak_field {names: 'ball'}", {3 * k / (k + 2)});
  return sculpture.finish();
}

KnownProblem block_magnet(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_MAGNETOSTATIC);
  const Vec3 half{random.between(0.4, 1), random.between(0.4, 1), random.between(0.3, 1)};
  const Vec3 remanence = sculpture.turned({0, 0, 1.2});
  sculpture.add("outside: 'vacuum'");
  sculpture.box("magnet",
                sculpture.material(1, fmt::format("remanence {{x: {} y: {} z: {}}}", remanence.x,
                                                  remanence.y, remanence.z)),
                -half, half);
  // By the solid angles of its pole faces.
  const auto angle = [&](double z) {
    return std::atan(half.x * half.y / (z * norm(Vec3{half.x, half.y, z})));
  };
  const double gap = random.between(0.05, 1);
  sculpture.ask_vector("flux_density", {0, 0, half.z + gap},
                       {0, 0, 1.2 / pi * (angle(gap) - angle(gap + 2 * half.z))});
  return sculpture.finish();
}

KnownProblem bent_bar(Random& random) {
  Sculpture sculpture(random, v1::PHYSICS_CURRENT);
  const double height = random.between(0.5, 2);
  const double length = random.between(4, 5);
  const std::string metal = sculpture.material(3);
  sculpture.box("along", metal, {}, {length, 1, height});
  sculpture.box("across", metal, {}, {1, length, height});
  sculpture.fix("feed", 2, "along.xmax");
  sculpture.fix("return", 0, "across.ymax");
  const double squares = 2 * (length - 1) + 1 - 2 * std::log(2.0) / pi;
  const double conductance = 3 * height * sculpture.scale() / squares;
  sculpture.ask("conductance {names: 'feed'}", {conductance});
  sculpture.ask("current_through {names: 'across.ymax'}", {-2 * conductance});
  return sculpture.finish();
}

}  // namespace denkai::testing
