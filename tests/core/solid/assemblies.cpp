#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {
namespace {

class Assembler {
 public:
  explicit Assembler(Random& random)
      : random_(random),
        conducts_(random.chance(0.6)),
        sculpture_(random, conducts_ ? v1::PHYSICS_CURRENT : v1::PHYSICS_ELECTROSTATIC) {}

  v1::Problem make() {
    const std::string medium = sculpture_.material(1);
    const bool open = random_.chance(0.4);
    if (open) {
      sculpture_.add(fmt::format("outside: '{}'", medium));
    } else {
      sculpture_.box("tank", medium, {-1, -1, -0.8}, {1, 1.1, 0.9});
      sculpture_.fix("ground", 0, random_.chance(0.5) ? "tank" : "tank.zmin");
    }
    if (random_.chance(0.5)) {
      sculpture_.shape("filler", sculpture_.material(random_.decades(1e-3, 1e3)), solid(spot(0.7)));
    }
    const Vec3 center = spot(0.35);
    add_second(center + 0.55 * random_direction(random_));
    body("live", center);
    const bool polarised = conducts_ && random_.chance(0.5);
    if (polarised) {
      sculpture_.add(
          fmt::format("polarizations {{name: 'curve' butler_volmer {{exchange_current: {} "
                      "anodic_slope: 0.3 cathodic_slope: 0.2}}}}",
                      random_.decades(0.01, 1) / sculpture_.scale()));
    }
    sculpture_.add(fmt::format("conditions {{name: 'live' potential {{constant: 1}} {}}}",
                               polarised ? "polarization {curve: 'curve'}" : ""));
    sculpture_.ask(conducts_ ? "current: 'live'" : "charge: 'live'", {});
    sculpture_.ask("potential " + sculpture_.placed(0.75 * random_direction(random_)), {});
    return sculpture_.finish().problem;
  }

 private:
  Vec3 spot(double reach) {
    return {random_.between(-reach, reach), random_.between(-reach, reach),
            random_.between(-reach, reach)};
  }
  Vec3 sides() {
    return {random_.between(0.12, 0.35), random_.between(0.12, 0.35), random_.between(0.12, 0.35)};
  }

  std::string solid(Vec3 center) {
    const Vec3 half = sides();
    const double radius = sculpture_.scale() * half.x;
    switch (random_.below(3)) {
      case 0:
        return fmt::format("sphere {{center {} radius: {}}}", sculpture_.drawn(center), radius);
      case 1:
        return fmt::format("box {{from {} to {}}}", sculpture_.drawn(center - half),
                           sculpture_.drawn(center + half));
      default: break;
    }
    const Vec3 axis = half.y * (random_.chance(0.5) ? Vec3{0, 0, 1} : random_direction(random_));
    return fmt::format("cylinder {{from {} to {} radius: {}}}", sculpture_.drawn(center - axis),
                       sculpture_.drawn(center + axis), 0.7 * radius);
  }

  /// `spread` makes it large enough to reach a wall.
  std::string sheet(Vec3 center, double spread) {
    const Vec3 half = spread * sides();
    const auto flat = [&](Vec3 p) { return sculpture_.drawn(lifted(p.xy())); };
    const std::string outline =
        random_.chance(0.5)
            ? fmt::format("circle {{center {} radius: {}}}", flat(center),
                          sculpture_.scale() * half.x)
            : fmt::format("rectangle {{from {} to {}}}", flat(center - half), flat(center + half));
    return fmt::format("sheet {{{} z: {}}}", outline, sculpture_.scale() * center.z);
  }

  void body(const std::string& name, Vec3 center) {
    const bool thin = random_.chance(0.35);
    sculpture_.shape(name, thin ? "" : "none", thin ? sheet(center, 1) : solid(center));
  }

  void add_second(Vec3 center) {
    const int kind = random_.below(3);
    if (kind == 0 && conducts_) {
      sculpture_.shape("shield", "", sheet(center, random_.between(1, 3)));
      sculpture_.add("conditions {name: 'shield' insulating: true}");
    } else if (kind == 1) {
      body("idle", center);
      sculpture_.add(
          fmt::format("conditions {{name: 'idle' {}: 0}}", conducts_ ? "current" : "charge"));
      sculpture_.ask("voltage: 'idle'", {});
    } else {
      sculpture_.shape("hole", "none", solid(center));
    }
  }

  Random& random_;
  bool conducts_;
  Sculpture sculpture_;
};

}  // namespace

v1::Problem random_assembly(Random& random) { return Assembler(random).make(); }

}  // namespace denkai::testing
