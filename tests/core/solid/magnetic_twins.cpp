#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {
namespace {

using geometry::Vec2;

class MagneticTwins {
 public:
  explicit MagneticTwins(Random& random)
      : random_(random), sculpture_(random, v1::PHYSICS_MAGNETOSTATIC) {
    flat_ =
        parse("physics: PHYSICS_MAGNETOSTATIC space: SPACE_AXISYMMETRIC solve {tolerance: 1e-5}");
  }

  std::optional<KnownProblem> make() {
    const double s = sculpture_.scale();
    if (random_.chance(0.5)) {
      both("outside: 'vacuum'");
    } else {
      body("room", "vacuum", fmt::format("circle {{center {{}} radius: {}}}", 2 * s));
    }
    const double bore = random_.between(0.5, 0.7);
    const double thickness = random_.between(0.2, 0.4);
    const double top = random_.between(0.2, 0.5);
    flat_.MergeFrom(parse(
        fmt::format("geometry {{name: 'winding' material: 'copper' rectangle {{from {} to {}}}}}",
                    point({bore, -top}), point({bore + thickness, top}))));
    sculpture_.shape(
        "winding", "copper",
        fmt::format("winding {{circle {{center {{}} radius: {}}} thickness: {} z: [{}, {}]}}",
                    bore * s, thickness * s, -top * s, top * s));
    both(fmt::format("coils {{name: 'coil' current: {} turns {{shape: 'winding' turns: 100}}}}",
                     random_.between(1e3, 6e3) * s));
    add_core();
    return answer();
  }

 private:
  void both(const std::string& text) {
    flat_.MergeFrom(parse(text));
    sculpture_.add(text);
  }

  [[nodiscard]] std::string point(Vec2 p) const {
    return fmt::format("{{x: {} y: {}}}", sculpture_.scale() * p.x, sculpture_.scale() * p.y);
  }

  void body(const std::string& name, const std::string& material, const std::string& outline) {
    flat_.MergeFrom(
        parse(fmt::format("geometry {{name: '{}' material: '{}' {}}}", name, material, outline)));
    sculpture_.shape(name, material, fmt::format("revolve {{{}}}", outline));
  }

  void add_core() {
    const int kind = random_.below(4);
    const Vec3 axis = sculpture_.turned({0, 0, 1});
    if (kind == 0) {
      flat_.MergeFrom(parse("materials {name: 'core' remanence {y: 1}}"));
      sculpture_.add(fmt::format("materials {{name: 'core' remanence {{x: {} y: {} z: {}}}}}",
                                 axis.x, axis.y, axis.z));
    } else {
      both(fmt::format("materials {{name: 'core' permeability: {}}}", random_.decades(2, 1e5)));
    }
    const double low = random_.between(-0.6, 0.4);
    const double radius = random_.between(0.25, 0.38);
    body("core", kind == 1 ? "carbon_steel" : "core",
         random_.chance(0.5) ? fmt::format("rectangle {{from {} to {}}}", point({0, low}),
                                           point({radius, low + 0.9}))
                             : fmt::format("circle {{center {} radius: {}}}", point({0, low + 0.5}),
                                           radius * sculpture_.scale()));
  }

  std::optional<KnownProblem> answer() {
    const std::vector<std::string> scalars{"flux_linkage: 'coil'", "inductance {names: 'coil'}",
                                           "energy {names: 'all'}", "loss {names: 'winding'}"};
    const Vec2 p{random_.between(0, 1.2), random_.between(-1, 1)};
    std::vector<std::string> all = scalars;
    all.insert(all.end(),
               {"flux_density " + point(p), "force {names: 'core'}", "force {names: 'winding'}"});
    for (const std::string& text : all) {
      flat_.MergeFrom(parse(fmt::format("outputs {{name: 'q{}' {}}}", flat_.outputs_size(), text)));
    }
    const v1::Result result = solve(flat_, {.threads = 1}).result;
    if (!result.converged()) return std::nullopt;
    int next = 0;
    for (const std::string& text : scalars)
      sculpture_.ask(text, components(result.outputs(next++)));
    const Vec2 around = geometry::direction(random_.between(0, 2 * pi));
    const std::vector<double> b = components(result.outputs(next++));
    sculpture_.ask_vector("flux_density", lifted(p.x * around, p.y), lifted(b[0] * around, b[1]));
    for (; next < result.outputs_size(); ++next) {
      const Vec3 force = sculpture_.turned({0, 0, components(result.outputs(next))[1]});
      sculpture_.ask(all[next], {force.x, force.y, force.z});
    }
    return sculpture_.finish();
  }

  Random& random_;
  Sculpture sculpture_;
  v1::Problem flat_;
};

}  // namespace

std::optional<KnownProblem> magnetic_twin(Random& random) { return MagneticTwins(random).make(); }

}  // namespace denkai::testing
