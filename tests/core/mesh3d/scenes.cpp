#include "tests/core/mesh3d/scenes.h"

#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Vec2;
using geometry::Vec3;

class Sculptor {
 public:
  explicit Sculptor(std::uint64_t seed)
      : random_(seed), snapped_(seed % 2 == 0), scale_(random_.decades(1e-9, 1e3)) {}

  std::string scene() {
    std::string text;
    const int setting = random_.below(3);
    if (setting == 0) text = "outside: 'vacuum'\n";
    if (setting == 1) text = box(scale_ * Vec3{-1, -1, -1}, scale_ * Vec3{1, 1, 1});
    const int count = 2 + random_.below(3);
    for (int k = 0; k < count; ++k) {
      const int kind = random_.below(setting == 2 && k == 0 ? 6 : 9);
      text += "geometry { " + (kind < 6 ? solid(kind) : sheet(kind - 6));
      if (kind < 6 && k > 0 && random_.chance(0.4)) text += " material: 'none'";
      text += placement() + " }\n";
    }
    return text;
  }

 private:
  double number(double low, double high) {
    const double value = random_.between(low, high);
    return snapped_ ? std::round(4 * value) / 4 : value;
  }
  double place() { return scale_ * number(-0.6, 0.6); }
  double extent() { return scale_ * number(0.2, 0.8); }
  Vec3 point() { return {place(), place(), place()}; }
  static std::string text(Vec2 p) { return fmt::format("{{ x: {} y: {} }}", p.x, p.y); }

  /// Only the first three kinds are fit for a winding's window. What is to be revolved is never
  /// tangent to the axis, which the mesher refuses.
  std::string area(int kinds, bool revolved = false) {
    Vec2 at{scale_ * number(0, 0.6), place()};
    const Vec2 size{extent(), extent()};
    if (revolved && at.x == size.x) at.x += scale_ / 4;
    const auto corner = [&](double x, double y) { return text(at + Vec2{x * size.x, y * size.y}); };
    switch (random_.below(kinds)) {
      case 0:
        return fmt::format("rectangle {{ from {} to {} radius: {} }}", corner(-1, -1), corner(1, 1),
                           random_.chance(0.4) ? std::min(size.x, size.y) / 2 : 0);
      case 1: return fmt::format("circle {{ center {} radius: {} }}", text(at), size.x);
      case 2:
        return fmt::format("polygon {{ points {{ to {} }} points {{ to {} }} points {{ to {} }} }}",
                           corner(0, -1), corner(1, 0), corner(0, 1));
      case 3: return fmt::format("ellipse {{ center {} radii {} }}", text(at), text(size));
      case 4:
        return fmt::format(
            "polygon {{ points {{ to {} }} points {{ to {} }} points {{ to {} }} "
            "points {{ to {} through {} }} }}",
            corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1), corner(0.5, 0.875));
      default:
        return fmt::format(
            "polyline {{ points {{ to {} }} points {{ to {} }} points {{ to {} }} thickness: {} }}",
            corner(0, 0), corner(1, 0), corner(1, 1), scale_ / 8);
    }
  }

  std::string path() {
    const Vec2 at{scale_ * number(0, 0.6), place()};
    const double size = extent();
    const auto corner = [&](double x, double y) { return text(at + size * Vec2{x, y}); };
    const std::string start = "points { to " + corner(0, 0) + " } ";
    switch (random_.below(3)) {
      case 0: return fmt::format("polyline {{ {} points {{ to {} }} }}", start, corner(1, 1));
      case 1:
        return fmt::format("polyline {{ {} points {{ to {} }} points {{ to {} }} }}", start,
                           corner(1, 0), corner(1, 1));
      default:
        return fmt::format("polyline {{ {} points {{ to {} through {} }} }}", start, corner(0, 2),
                           corner(1, 1));
    }
  }

  std::string heights() {
    const double bottom = place();
    return fmt::format(" z: [{}, {}]", bottom, bottom + extent());
  }

  /// A named variable for each draw keeps their order the same under any compiler.
  std::string solid(int kind) {
    const Vec3 at = point();
    const Vec3 size{extent(), extent(), extent()};
    Vec3 axis;
    axis[random_.below(3)] = size.y;
    switch (kind) {
      case 0:
        return fmt::format("box {{ from {} to {} }}", vector_text(at - size),
                           vector_text(at + size));
      case 1: return fmt::format("sphere {{ center {} radius: {} }}", vector_text(at), size.x);
      case 2:
        return fmt::format("cylinder {{ from {} to {} radius: {} }}", vector_text(at - axis),
                           vector_text(at + axis), size.x);
      case 3: return swept("extrude", area(6));
      case 4: return "revolve { " + area(6, true) + " }";
      default: return swept("winding", area(3) + fmt::format(" thickness: {}", scale_ / 4));
    }
  }

  std::string swept(const std::string& key, const std::string& outline) {
    return key + " { " + outline + heights() + " }";
  }

  std::string sheet(int kind) {
    if (kind == 0) return swept("extrude", path());
    if (kind == 1) return "revolve { " + path() + " }";
    const std::string outline = area(6);
    return fmt::format("sheet {{ {} z: {} }}", outline, place());
  }

  std::string placement() {
    if (random_.chance(0.5)) return "";
    Vec3 axis = snapped_ ? Vec3{} : point() / scale_;
    axis[random_.below(3)] = 1;
    const double angle = snapped_ ? pi / 2 * (1 + random_.below(3)) : random_.between(0, 2 * pi);
    return fmt::format(" rotate {{ angle: {} axis {} }} move {}", angle, vector_text(axis),
                       vector_text(scale_ * Vec3{number(-0.3, 0.3), number(-0.3, 0.3), 0}));
  }

  Random random_;
  bool snapped_;
  double scale_;
};

}  // namespace

model3d::Assembly assemble(const std::string& shapes) {
  model::Warnings warnings;
  return model3d::make_assembly(parse("physics: PHYSICS_ELECTROSTATIC space: SPACE_3D " + shapes),
                                warnings);
}

std::string vector_text(Vec3 p) { return fmt::format("{{ x: {} y: {} z: {} }}", p.x, p.y, p.z); }

std::string box(Vec3 from, Vec3 to, const std::string& rest) {
  return fmt::format("geometry {{ box {{ from {} to {} }} {} }}\n", vector_text(from),
                     vector_text(to), rest);
}

std::string sphere(Vec3 center, double radius, const std::string& rest) {
  return fmt::format("geometry {{ sphere {{ center {} radius: {} }} {} }}\n", vector_text(center),
                     radius, rest);
}

std::string cylinder(Vec3 from, Vec3 to, double radius, const std::string& rest) {
  return fmt::format("geometry {{ cylinder {{ from {} to {} radius: {} }} {} }}\n",
                     vector_text(from), vector_text(to), radius, rest);
}

std::string random_scene(std::uint64_t seed) { return Sculptor(seed).scene(); }

}  // namespace denkai::testing
