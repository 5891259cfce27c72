#include <fmt/core.h>

#include <algorithm>

#include "core/model/quantities.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using geometry::twin_of;

/// Whether a sheet that is in the body, or one that is not, lies along a face.
bool has_sheet(const Setup& device, int face, const std::vector<bool>& body, bool in_body) {
  return std::ranges::any_of(device.drawn_by(face), [&](int figure) {
    return device.is_sheet(figure) && body[figure] == in_body;
  });
}

void enclose(const Setup& device, const Conditions& conditions, Force& force) {
  const std::vector<bool>& body = force.regions;
  force.surface = force.lining = std::vector<bool>(device.face_count());
  for (int face = 0; face < device.face_count(); ++face) {
    if (!device.in_domain(face) || device.on_axis(face)) continue;
    if (const int copy = conditions.copy_of(face); copy >= 0) {
      force.surface[face] = !body[device.owner(face)] && body[device.owner(copy)];
      continue;
    }
    const int twin = twin_of(face);
    const bool own_sheet = has_sheet(device, face, body, true);
    const bool body_behind = own_sheet || (device.owner(twin) >= 0 && body[device.owner(twin)]);
    const bool screened = !own_sheet && device.in_domain(twin) &&
                          has_sheet(device, face, body, false) &&
                          (conditions.on(face) != nullptr || conditions.on(twin) != nullptr);
    if (body[device.owner(face)]) {
      force.lining[face] = screened || (!device.in_domain(twin) && !body_behind);
    } else {
      force.surface[face] = body_behind && !screened;
    }
  }
}

}  // namespace

/// Whether a body carries a current, and has nothing else for a magnetic field to act on.
bool Quantities::is_mere_conductor(const std::vector<bool>& body) const {
  for (const PointCondition& point : conditions_.points) {
    if (std::ranges::any_of(point.regions, [&](int region) { return body[region]; })) return false;
  }
  bool current = false;
  for (int region = 0; region < std::ssize(body); ++region) {
    if (!body[region]) continue;
    if (!is_vacuum(region)) return false;
    current = current || device_.regions[region].carries_current();
  }
  return current;
}

Quantity Quantities::force(const Mentions& shapes, bool torque, const Asker& asker) const {
  if (torque && device_.axisymmetric) {
    asker.path.refuse(Reason::not_applicable, "an axisymmetric field exerts no torque");
  }
  Force force{std::vector<bool>(device_.regions.size()), {}, {}, torque};
  force.in_3d = device_.dimensions == 3;
  for (const auto& [name, path] : shapes) {
    const std::vector<int>& figures = names_.figures(name, path);
    for (const int figure : figures) force.regions[figure] = true;
    if (std::ranges::all_of(figures, [&](int figure) { return !device_.is_visible(figure); })) {
      names_.refuse_hidden(name, path);
    }
  }
  if (device_.magnetic && is_mere_conductor(force.regions)) {
    force.lorentz = true;
    return force;
  }
  enclose(device_, conditions_, force);
  check_cuts(force, asker);
  for (int face = 0; face < device_.face_count(); ++face) {
    if ((force.surface[face] || force.lining[face]) && torque &&
        takes_torque(device_.owner(face))) {
      asker.path.refuse(
          Reason::not_applicable,
          fmt::format("{} has no definite value: the anisotropic or magnetised medium round the "
                      "body takes a torque of its own",
                      asker.name));
    }
  }
  if (std::ranges::count(force.surface, true) == 0) {
    asker.path.refuse(Reason::not_applicable,
                      fmt::format("{} needs a body with some medium around it. For the force on a "
                                  "wall, draw the wall as a \"none\" shape or a polyline",
                                  asker.name));
  }
  check_contacts(force, asker);
  return force;
}

/// Where the body touches something else, the force on each depends on the gap that is not drawn.
void Quantities::check_contacts(const Force& force, const Asker& asker) const {
  const auto foreign = [&](const Corner& corner, const std::vector<bool>& faces, bool inside) {
    return touches(corner, faces) && std::ranges::any_of(corner.faces, [&](int face) {
             return !faces[face] && force.regions[device_.owner(face)] == inside &&
                    !is_transparent(face);
           });
  };
  bool warned = false;
  for (const Corner& corner : corners_) {
    if (corner.jump && (touches(corner, force.surface) || touches(corner, force.lining))) {
      refuse_jump(corner, asker);
    }
    if (!foreign(corner, force.surface, false) && !foreign(corner, force.lining, true)) continue;
    const std::string contact =
        fmt::format("the body of {} touches another material or a wall at {}", asker.name,
                    device_.quote(corner.position()));
    if (corner.field_unbounded()) {
      asker.path.refuse(Reason::divergent_output,
                        contact +
                            ", where the field is unbounded and the force cannot be divided "
                            "between them. Leave a gap, or list both as one body");
    }
    if (!std::exchange(warned, true)) {
      warnings_.push_back(contact + "; what passes through that contact is not counted");
    }
  }
}

}  // namespace denkai::model
