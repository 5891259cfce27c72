#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {
namespace {

using geometry::Vec2;

class Twins {
 public:
  Twins(Random& random, const TwinOptions& options)
      : random_(random),
        options_(options),
        conducts_(random.chance(0.5)),
        open_(options.beyond_grids && options.revolved && random.chance(0.4)),
        sculpture_(random, conducts_ ? v1::PHYSICS_CURRENT : v1::PHYSICS_ELECTROSTATIC),
        height_(random.between(0.4, 1.5)) {
    flat_.set_physics(conducts_ ? v1::PHYSICS_CURRENT : v1::PHYSICS_ELECTROSTATIC);
    flat_.set_space(options.revolved ? v1::SPACE_AXISYMMETRIC : v1::SPACE_PLANAR);
    if (!options.revolved) flat_.set_depth(height_ * sculpture_.scale());
    flat_.mutable_solve()->set_tolerance(1e-7);
    flat_.mutable_solve()->set_method(v1::METHOD_FEM);
  }

  std::optional<KnownProblem> make() {
    if (open_) {
      both(fmt::format("outside: '{}'", material(1)));
    } else {
      shape("tank", material(1),
            random_.chance(0.5) ? circle({}, 1.2) : rectangle({-1, -1}, {1, 1.1}, 0));
      flat_.MergeFrom(parse("conditions {name: 'tank' potential {constant: 0}}"));
      sculpture_.fix("tank", 0, options_.revolved ? "tank" : "tank.side");
    }
    for (int k = random_.below(3); k > 0; --k) {
      shape(fmt::format("filler{}", k), material(random_.decades(1e-3, 1e3)), blob(spot(0.6)));
    }
    add_electrodes();
    try {
      return answer();
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

 private:
  void both(const std::string& text) {
    flat_.MergeFrom(parse(text));
    sculpture_.add(text);
  }

  std::string material(double value) {
    std::string name = sculpture_.material(value);
    flat_.MergeFrom(parse(fmt::format("materials {{name: '{}' {}: {}}}", name,
                                      conducts_ ? "conductivity" : "permittivity", value)));
    return name;
  }

  Vec2 spot(double reach) {
    const double x = random_.between(options_.revolved ? 0 : -reach, reach);
    return {options_.revolved && random_.chance(0.3) ? 0 : x, random_.between(-reach, reach)};
  }

  [[nodiscard]] std::string point(Vec2 p) const {
    return fmt::format("{{x: {} y: {}}}", sculpture_.scale() * p.x, sculpture_.scale() * p.y);
  }

  [[nodiscard]] std::string circle(Vec2 center, double radius) const {
    return fmt::format("circle {{center {} radius: {}}}", point(center),
                       sculpture_.scale() * radius);
  }

  [[nodiscard]] std::string rectangle(Vec2 from, Vec2 to, double radius) const {
    return fmt::format("rectangle {{from {} to {} radius: {}}}", point(from), point(to),
                       sculpture_.scale() * radius);
  }

  std::string blob(Vec2 center) {
    const Vec2 half{random_.between(0.15, 0.3), random_.between(0.15, 0.3)};
    switch (random_.below(5)) {
      case 0: return circle(center, half.x);
      case 1: return fmt::format("ellipse {{center {} radii {}}}", point(center), point(half));
      case 2: return rectangle(center - half, center + half, 0);
      case 3: return rectangle(center - half, center + half, random_.between(0.05, 0.15));
      default: break;
    }
    std::string points;
    const int corners = 3 + random_.below(4);
    for (int k = 0; k < corners; ++k) {
      const double angle = 2 * pi * (k + random_.between(0, 0.5)) / corners;
      points += fmt::format("points {{to {}}} ", point(center + random_.between(0.15, 0.35) *
                                                                    geometry::direction(angle)));
    }
    return fmt::format("polygon {{{}}}", points);
  }

  void shape(const std::string& name, const std::string& material, const std::string& outline) {
    flat_.MergeFrom(
        parse(fmt::format("geometry {{name: '{}' material: '{}' {}}}", name, material, outline)));
    sculpture_.shape(name, material,
                     options_.revolved ? fmt::format("revolve {{{}}}", outline)
                                       : fmt::format("extrude {{{} z: [0, {}]}}", outline,
                                                     height_ * sculpture_.scale()));
  }

  void add_electrodes() {
    const Vec2 center = spot(0.5);
    const bool sheet = options_.beyond_grids && random_.chance(0.25);
    const Vec2 tip = center + Vec2{random_.between(0.2, 0.4), random_.between(-0.3, 0.3)};
    shape("live", sheet ? "" : "none",
          sheet ? fmt::format("polyline {{points {{to {}}} points {{to {}}}}}", point(center),
                              point(tip))
                : blob(center));
    polarised_ = options_.beyond_grids && conducts_ && random_.chance(0.4);
    if (polarised_) {
      both(
          fmt::format("polarizations {{name: 'curve' butler_volmer {{exchange_current: {} "
                      "anodic_slope: 0.3 cathodic_slope: 0.2}}}}",
                      random_.decades(0.01, 1) / sculpture_.scale()));
    }
    both(fmt::format("conditions {{name: 'live' potential {{constant: 1}} {}}}",
                     polarised_ ? "polarization {curve: 'curve'}" : ""));
    floats_ = random_.chance(0.3);
    if (!floats_) return;
    shape("idle", "none", blob(spot(0.6)));
    both(fmt::format("conditions {{name: 'idle' {}: 0}}", conducts_ ? "current" : "charge"));
  }

  std::optional<KnownProblem> answer() {
    std::vector<std::string> asked{conducts_ ? "current: 'live'" : "charge: 'live'",
                                   conducts_ ? "loss {names: 'all'}" : "energy {names: 'all'}"};
    if (!polarised_)
      asked.emplace_back(conducts_ ? "conductance {names: 'live'}" : "capacitance {names: 'live'}");
    if (floats_) asked.emplace_back("voltage: 'idle'");
    if (random_.chance(0.3)) asked.emplace_back("peak_field {names: 'live'}");
    const Vec2 p = spot(0.8);
    const bool pulls = options_.beyond_grids && !conducts_ && random_.chance(0.3);
    std::vector<std::string> all = asked;
    all.insert(all.end(), {"potential " + point(p), "field " + point(p)});
    if (pulls) all.emplace_back("force {names: 'live'}");
    for (const std::string& text : all) {
      flat_.MergeFrom(parse(fmt::format("outputs {{name: 'q{}' {}}}", flat_.outputs_size(), text)));
    }
    const v1::Result result = solve(flat_, {.threads = 1}).result;
    if (!result.converged()) return std::nullopt;

    int next = 0;
    for (const std::string& text : asked) {
      const std::vector<double> values = components(result.outputs(next++));
      if (!values.empty()) sculpture_.ask(text, values);
    }
    const Vec2 around = geometry::direction(random_.between(0, 2 * pi));
    const auto raised = [&](Vec2 v, double z) {
      return options_.revolved ? lifted(v.x * around, v.y) : lifted(v, z);
    };
    const auto vector = [&] {
      const std::vector<double> values = components(result.outputs(next++));
      return raised({values[0], values[1]}, 0);
    };
    const Vec3 place = raised(p, random_.between(0, height_));
    sculpture_.ask("potential " + sculpture_.placed(place), components(result.outputs(next++)));
    if (random_.chance(0.6)) {
      sculpture_.ask_vector("field", place, vector());
    } else {
      ++next;
    }
    if (pulls) {
      const Vec3 force = sculpture_.turned(vector());
      if (options_.revolved) sculpture_.ask("force {names: 'live'}", {force.x, force.y, force.z});
    }
    return sculpture_.finish();
  }

  Random& random_;
  TwinOptions options_;
  bool conducts_;
  bool open_;
  bool polarised_ = false;
  bool floats_ = false;
  Sculpture sculpture_;
  double height_;
  v1::Problem flat_;
};

}  // namespace

std::optional<KnownProblem> twin_of_2d(Random& random, const TwinOptions& options) {
  return Twins(random, options).make();
}

}  // namespace denkai::testing
