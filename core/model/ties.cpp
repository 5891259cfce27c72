#include "core/model/ties.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/mesh/refinement.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using geometry::Congruence;
using geometry::Rim;

/// Of the device's size: what coordinates typed to seven digits may miss by.
constexpr double widest_miss = 1e-6;
/// Relative, in angles.
constexpr double angle_noise = 1e-4;

Path path_of(const Conditions& conditions, int c) {
  const Condition::Tie& tie = conditions.list[c].tie;
  if (tie.motion == Congruence::Kind::mirrored) return Path("conditions")[c] / "kelvin";
  return Path("conditions")[c] / (tie.sign > 0 ? "periodic" : "antiperiodic");
}

/// The faces of its own boundary, and of the one that it names.
std::array<std::vector<int>, 2> sides_of(const Condition& condition) {
  std::set<int> own;
  for (const Stretch& stretch : condition.stretches) own.insert(stretch.face);
  std::array<std::vector<int>, 2> sides;
  for (const int face : condition.faces) sides[own.contains(face) ? 0 : 1].push_back(face);
  return sides;
}

[[noreturn]] void refuse_stray(Vec2 point, int c, const Device& device,
                               const Conditions& conditions) {
  path_of(conditions, c)
      .refuse(Reason::ill_posed,
              fmt::format("the boundaries that {} ties are not {} copies of each "
                          "other: nothing faces the point {}. A hole or a later condition on one "
                          "must be on the other too",
                          in_quotes(conditions.list[c].name),
                          conditions.list[c].tie.motion == Congruence::Kind::mirrored
                              ? "mirrored and scaled"
                              : "moved or turned",
                          device.quote(point)));
}

void check_setting(int c, const Device& device, const Conditions& conditions) {
  const Condition& condition = conditions.list[c];
  const Path path = path_of(conditions, c);
  if (device.open) {
    path.refuse(Reason::not_applicable,
                R"(a periodic cell cannot lie in open space. Leave out "outside", and draw the )"
                R"(cell long enough for the field to settle)");
  }
  if (condition.tie.sign < 0 && conditions.polarised()) {
    path.refuse(Reason::not_applicable,
                "polarised electrodes do not act alike when the potential changes sign. Draw a "
                R"(whole period, and make it "periodic")");
  }
  for (const int face : condition.faces) {
    if (!device.layout.in_domain(geometry::twin_of(face))) continue;
    path.refuse(Reason::ill_posed,
                fmt::format("{} can only tie walls, but the domain lies on both sides at {}",
                            in_quotes(condition.name), device.quote(device.curve(face).at(0.5))));
  }
}

void warn_of_angle(const Condition& condition, Vec2 turn, Warnings& warnings) {
  const double angle = std::abs(angle_between({1, 0}, turn));
  const double cells = 2 * pi / angle;
  const bool periodic = condition.tie.sign > 0;
  if (std::abs(std::remainder(cells, periodic ? 1 : 2)) < angle_noise * cells) return;
  warnings.push_back(fmt::format(
      "{} turns by {:.6g} degrees, and no {} number of such sectors makes a full circle",
      in_quotes(condition.name), angle * 180 / pi, periodic ? "whole" : "even"));
}

/// More than a full turn round a point means that a copy lies over the cell there.
void check_overlap(int vertex, int c, const Device& device, const Conditions& conditions,
                   const mesh::Mesh& mesh) {
  double angle = 0;
  for (const mesh::Wedge wedge : mesh.fan(vertex).wedges) {
    const auto [first, second] = mesh::wedge_rays(mesh, wedge);
    angle += std::abs(angle_between(first, second));
  }
  if (angle < 2 * pi * (1 + angle_noise)) return;
  path_of(conditions, c)
      .refuse(Reason::ill_posed,
              fmt::format("the cell overlaps its copy at {}. If a shape sticks out through the "
                          "boundary there, cut it off with a \"none\" shape",
                          device.quote(mesh.position(vertex))));
}

void check_solids(const Device& device, const Conditions& conditions, Warnings& warnings) {
  std::set<std::pair<int, int>> warned;
  for (int face = 0; face < std::ssize(conditions.copies); ++face) {
    if (conditions.copies[face] < face) continue;
    const int first = device.layout.owner(face);
    const int second = device.layout.owner(conditions.copies[face]);
    const int solid = device.regions[first].solid;
    const int other = device.regions[second].solid;
    if (solid < 0 || other < 0) continue;
    if (solid == other && conditions.sign_across(face) < 0) {
      path_of(conditions, conditions.of_face[face])
          .refuse(Reason::ill_posed,
                  fmt::format("the solid conductor {} meets its own negative at {}, so it cannot "
                              "be driven. Leave it out of its coil, or leave a gap",
                              device.describe(first), device.quote(device.curve(face).at(0.5))));
    }
    if (solid == other || !warned.emplace(solid, other).second) continue;
    warnings.push_back(fmt::format(
        "the solid conductors {} and {} meet across {}, and are taken as insulated from each "
        "other. If they are one bar, cut the cell beside it",
        device.describe(first), device.describe(second), in_quotes(conditions.on(face)->name)));
  }
}

}  // namespace

Tier::Tier(const Device& device, Conditions& conditions, Warnings& warnings)
    : device_(&device), conditions_(&conditions) {
  for (int c = 0; c < std::ssize(conditions.list); ++c) {
    const Condition& condition = conditions.list[c];
    if (condition.kind != Condition::Kind::tied || condition.faces.empty()) continue;
    check_setting(c, device, conditions);
    fit(c, warnings);
  }
}

void Tier::fit(int c, Warnings& warnings) {
  const Device& device = *device_;
  Condition& condition = conditions_->list[c];
  const std::string name = in_quotes(condition.name);
  const auto [own, other] = sides_of(condition);
  if (own.empty() || other.empty()) {
    refuse_stray(device.curve(condition.faces.front()).at(0.5), c, device, *conditions_);
  }
  double slack = widest_miss * device.size;
  for (const int face : condition.faces) slack = std::min(slack, device.curve(face).length() / 16);
  slack = std::max(slack, device.layout.tolerance);

  const Rim from(device.layout, own);
  const Rim to(device.layout, other);
  if (std::min(norm(from.span()), norm(to.span())) <= slack) {
    path_of(*conditions_, c)
        .refuse(Reason::ill_posed,
                fmt::format("{} ties a boundary that is closed, or faces both ways. Tie one side "
                            "of the cell at a time",
                            name));
  }
  const bool mirrored = condition.tie.motion == Congruence::Kind::mirrored;
  const Congruence found =
      mirrored ? find_mirror(from, to, slack) : find_congruence(from, to, -device.origin, slack);
  if (!found.strays.empty()) refuse_stray(found.strays.front(), c, device, *conditions_);
  const bool moved = found.kind == Congruence::Kind::moved;
  if (device.axisymmetric && (!moved || std::abs(found.motion.move.x) > slack)) {
    path_of(*conditions_, c)
        .refuse(Reason::not_applicable,
                fmt::format("in an axisymmetric job, {} can only tie a copy that is moved along z",
                            name));
  }
  if (!moved && !mirrored) warn_of_angle(condition, found.motion.turn, warnings);
  if (found.miss > 10 * device.layout.tolerance) {
    warnings.push_back(
        fmt::format("the boundaries that {} ties miss each other by {:.1g} m, and are taken to "
                    "fit. The errors leave that out",
                    name, found.miss));
  }
  condition.tie.motion = found.kind;
  fits_.push_back({c, found.motion, slack});
}

std::vector<Vec2> Tier::missing_vertices() const {
  std::vector<Vec2> missing;
  for (const auto& [c, motion, slack] : fits_) {
    const auto [own, other] = sides_of(conditions_->list[c]);
    const Rim from(device_->layout, own);
    const Rim to(device_->layout, other);
    std::ranges::copy(geometry::missing_vertices(from, to, motion, slack),
                      std::back_inserter(missing));
    std::ranges::copy(geometry::missing_vertices(to, from, motion.inverse(), slack),
                      std::back_inserter(missing));
  }
  return missing;
}

void Tier::pair_faces() {
  if (fits_.empty()) return;
  std::vector<int>& copies = conditions_->copies;
  copies.assign(device_->layout.face_count(), -1);
  for (const auto& [c, motion, slack] : fits_) {
    const auto [own, other] = sides_of(conditions_->list[c]);
    const Rim from(device_->layout, own);
    const Rim to(device_->layout, other);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const int copy = find_copy(from.curves()[i], to, motion, slack);
      if (copy < 0 || copies[other[copy]] >= 0) continue;
      copies[own[i]] = other[copy];
      copies[other[copy]] = own[i];
    }
    for (const int face : conditions_->list[c].faces) {
      if (copies[face] < 0) refuse_stray(device_->curve(face).at(0.5), c, *device_, *conditions_);
    }
  }
}

void check_ties(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                Warnings& warnings) {
  if (!conditions.tied()) return;
  for (const mesh::Triangle& triangle : mesh.triangles()) {
    for (int side = 0; side < 3; ++side) {
      const int face = triangle.faces[side];
      if (conditions.copy_of(face) < 0 || mesh.site(triangle.vertices[side]) < 0) continue;
      check_overlap(triangle.vertices[side], conditions.of_face[face], device, conditions, mesh);
    }
  }
  check_solids(device, conditions, warnings);
}

bool medium_goes_on(const Device& device, const Conditions& conditions, int face) {
  // Each medium as seen along its own face, which runs the opposite way to the other.
  const auto seen_along = [&](int own, double forward, double sign) {
    Medium medium = device.medium(device.layout.owner(own));
    const Vec2 x =
        (geometry::side_of(own) == 0 ? forward : -forward) * unit(device.curve(own).velocity(0.5));
    const Vec2 y = left_of(x);
    medium.k = {dot(x, medium.k * x), dot(x, medium.k * y), dot(y, medium.k * y)};
    medium.rest = sign * Vec2{dot(x, medium.rest), dot(y, medium.rest)};
    return medium;
  };
  const Medium a = seen_along(face, 1, 1);
  const Medium b = seen_along(conditions.copies[face], -1, conditions.sign_across(face));
  const bool isotropic = device.coefficients[device.layout.owner(face)].isotropic();
  return a.curve == b.curve && distance(a.rest, b.rest) <= widest_miss * norm(a.rest) &&
         std::hypot(a.k.xx - b.k.xx, a.k.xy - b.k.xy, a.k.yy - b.k.yy) <=
             (isotropic ? 1e-14 : widest_miss) * a.k.largest();
}

}  // namespace denkai::model
