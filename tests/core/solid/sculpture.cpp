#include <fmt/core.h>

#include "core/constants.h"
#include "tests/core/solid/known_solids.h"

namespace denkai::testing {
namespace {

std::string text_of(Vec3 v) { return fmt::format("{{x: {} y: {} z: {}}}", v.x, v.y, v.z); }

void set(v1::Vector& vector, Vec3 v) {
  vector.set_x(v.x);
  vector.set_y(v.y);
  vector.set_z(v.z);
}

}  // namespace

Vec3 random_direction(Random& random) {
  const double z = random.between(-1, 1);
  return lifted(std::sqrt(1 - z * z) * geometry::direction(random.between(0, 2 * pi)), z);
}

Sculpture::Sculpture(Random& random, v1::Physics physics)
    : scale_(random.decades(1e-6, 1e3)), axis_(random_direction(random)) {
  if (random.chance(0.6)) angle_ = random.between(0, 2 * pi);
  turn_ = geometry::Mat3::rotation(axis_, angle_);
  move_ = scale_ * random.between(0, 5) * random_direction(random);
  known_.problem.set_physics(physics);
  known_.problem.set_space(v1::SPACE_3D);
}

std::string Sculpture::drawn(Vec3 point) const { return text_of(scale_ * point); }

std::string Sculpture::placed(Vec3 point) const {
  return text_of(turn_ * (scale_ * point) + move_);
}

std::string Sculpture::coordinate(int axis) const {
  const Vec3 along = turn_.transposed()[axis] / scale_;
  return fmt::format("(({}) * (x - ({})) + ({}) * (y - ({})) + ({}) * (z - ({})))", along.x,
                     move_.x, along.y, move_.y, along.z, move_.z);
}

std::string Sculpture::material(double value, const std::string& more) {
  const v1::Physics physics = known_.problem.physics();
  const char* key = physics == v1::PHYSICS_CURRENT         ? "conductivity"
                    : physics == v1::PHYSICS_ELECTROSTATIC ? "permittivity"
                                                           : "permeability";
  std::string name = fmt::format("m{}", known_.problem.materials_size());
  add(fmt::format("materials {{name: '{}' {}: {} {}}}", name, key, value, more));
  return name;
}

void Sculpture::shape(v1::Shape given) {
  given.mutable_rotate()->set_angle(angle_);
  set(*given.mutable_rotate()->mutable_axis(), axis_);
  set(*given.mutable_move(), move_);
  *known_.problem.add_geometry() = std::move(given);
}

void Sculpture::shape(const std::string& name, const std::string& material,
                      const std::string& kind) {
  shape(parse(fmt::format("geometry {{name: '{}' material: '{}' {}}}", name, material, kind))
            .geometry(0));
}

void Sculpture::sphere(const std::string& name, const std::string& material, Vec3 center,
                       double radius) {
  shape(name, material,
        fmt::format("sphere {{center {} radius: {}}}", drawn(center), scale_ * radius));
}

void Sculpture::box(const std::string& name, const std::string& material, Vec3 from, Vec3 to) {
  shape(name, material, fmt::format("box {{from {} to {}}}", drawn(from), drawn(to)));
}

void Sculpture::fix(const std::string& name, double potential, const std::string& at) {
  add(fmt::format("conditions {{name: '{}' at: '{}' potential {{constant: {}}}}}", name,
                  at.empty() ? name : at, potential));
}

void Sculpture::ask(const std::string& text, const std::vector<double>& exact) {
  const std::string name = fmt::format("q{}", known_.answers.size());
  add(fmt::format("outputs {{name: '{}' {}}}", name, text));
  known_.answers.push_back({name, exact});
}

void Sculpture::ask_vector(const std::string& quantity, Vec3 point, Vec3 exact) {
  const Vec3 v = turned(exact);
  ask(fmt::format("{} {}", quantity, placed(point)), {v.x, v.y, v.z});
}

}  // namespace denkai::testing
