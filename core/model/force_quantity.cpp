#include <fmt/core.h>

#include <algorithm>

#include "core/model/quantities.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using geometry::twin_of;

/// Whether a face outside the body lies against it.
bool faces_body(const Device& device, const std::vector<bool>& body, int face) {
  const geometry::Layout& layout = device.layout;
  if (!layout.in_domain(face) || body[layout.owner(face)]) return false;
  const int behind = layout.owner(twin_of(face));
  const auto body_sheet = [&](const geometry::Source& source) {
    return body[source.figure] &&
           device.figures[source.figure].kind == geometry::Figure::Kind::sheet;
  };
  return (behind >= 0 && body[behind]) ||
         std::ranges::any_of(layout.edges[geometry::edge_of(face)].sources, body_sheet);
}

}  // namespace

Quantity Quantities::force(const Mentions& shapes, bool torque, const Asker& asker) const {
  if (torque && device_.axisymmetric) {
    asker.path.refuse(Reason::not_applicable, "an axisymmetric field exerts no torque");
  }
  const geometry::Layout& layout = device_.layout;
  Force force{std::vector<bool>(device_.regions.size()), std::vector<bool>(layout.face_count()),
              torque};
  for (const auto& [name, path] : shapes) {
    const std::vector<int>& figures = names_.figures(name, path);
    for (const int figure : figures) force.regions[figure] = true;
    if (std::ranges::all_of(figures,
                            [&](int figure) { return device_.edges_at[figure].empty(); })) {
      names_.refuse_hidden(name, path);
    }
  }
  for (int face = 0; face < layout.face_count(); ++face) {
    force.surface[face] = faces_body(device_, force.regions, face);
    if (force.surface[face] && torque && !device_.coefficients[layout.owner(face)].isotropic()) {
      asker.path.refuse(Reason::not_applicable,
                        fmt::format("{} has no definite value: the anisotropic medium round the "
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
  const geometry::Layout& layout = device_.layout;
  const auto foreign = [&](int face) {
    const int twin = twin_of(face);
    if (force.surface[face] || force.regions[layout.owner(face)] ||
        layout.edges[geometry::edge_of(face)].on_axis) {
      return false;
    }
    return !layout.in_domain(twin) || conditions_.on(face) != nullptr ||
           conditions_.on(twin) != nullptr ||
           device_.coefficients[layout.owner(face)] != device_.coefficients[layout.owner(twin)];
  };
  bool warned = false;
  for (const Corner& corner : corners_) {
    if (!touches(corner, force.surface)) continue;
    if (corner.jump) refuse_jump(corner, asker);
    if (std::ranges::none_of(corner.faces, foreign)) continue;
    const std::string contact =
        fmt::format("the body of {} touches another material or a wall at {}", asker.name,
                    device_.quote(corner.point));
    if (corner.field_unbounded()) {
      asker.path.refuse(Reason::divergent_output,
                        contact +
                            ", where the field is unbounded and the force cannot be divided "
                            "between them. Leave a gap, or list both as one body");
    }
    if (!std::exchange(warned, true)) {
      warnings_.push_back(contact + "; the pressure of that contact is not counted");
    }
  }
}

}  // namespace denkai::model
