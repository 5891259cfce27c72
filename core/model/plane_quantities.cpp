#include "core/model/plane_quantities.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/gauge.h"
#include "core/model/spelling.h"
#include "core/model/ties.h"

namespace denkai::model {
namespace {

using geometry::Curve;

Vec2 at_length(const Curve& curve, double length) {
  const double whole = curve.length();
  const double even = std::clamp(length / whole, 0.0, 1.0);
  if (curve.straight() || curve.conic().circular() || even == 0 || even == 1) return curve.at(even);
  // Newton's method on the arc length of an ellipse.
  double t = even;
  for (int iteration = 0; iteration < 30; ++iteration) {
    const double step = (length - curve.piece(0, t).length()) / norm(curve.velocity(t));
    t = std::clamp(t + std::clamp(step, -0.05, 0.05), 1e-12, 1.0);
    if (std::abs(step) < 1e-12) break;
  }
  return curve.at(t);
}

}  // namespace

bool transparent(const Device& device, const Conditions& conditions, int face) {
  const geometry::Layout& layout = device.layout;
  const int twin = geometry::twin_of(face);
  if (layout.edges[geometry::edge_of(face)].on_axis) return true;
  if (conditions.copy_of(face) >= 0) return medium_goes_on(device, conditions, face);
  return layout.in_domain(twin) && conditions.on(face) == nullptr &&
         conditions.on(twin) == nullptr &&
         device.medium(layout.owner(face)) == device.medium(layout.owner(twin));
}

PlaneQuantities::PlaneQuantities(const Device& device, const Conditions& conditions,
                                 const mesh::Mesh& mesh, const std::vector<Corner>& corners,
                                 Names& names, Warnings& warnings)
    : Quantities(device, conditions, corners, names, warnings),
      plane_(device),
      placed_(conditions),
      mesh_(mesh),
      all_corners_(corners),
      locator_(mesh, device.layout.tolerance),
      filled_(device.regions.size()) {
  for (const mesh::Triangle& triangle : mesh.triangles()) filled_[triangle.region] = true;
}

Quantity PlaneQuantities::probe(Probe::Of of, Vec3 point, const Asker& asker) const {
  const std::vector<mesh::Location> found = locator_.find(point.xy());
  if (found.empty()) refuse_outside(point, asker);
  const double tolerance = plane_.layout.tolerance;
  for (const Corner& corner : all_corners_) {
    if (distance(corner.point, point.xy()) <= tolerance) check_corner(of, corner, point, asker);
  }
  for (const PointCondition& source : placed_.points) {
    if (source.pin || distance(source.position, point.xy()) > tolerance) continue;
    asker.path.refuse(Reason::divergent_output,
                      fmt::format("{} is infinite, as there is a point source at {}", asker.name,
                                  plane_.quote(point)));
  }
  const auto jumps_here = [&](int face) {
    return face >= 0 && two_sided(of, face) &&
           plane_.curve(face).distance_to(point.xy()) <= tolerance;
  };
  for (const mesh::Location& location : found) {
    if (std::ranges::none_of(mesh_[location.triangle].faces, jumps_here)) continue;
    warn_of_sides(point, mesh_[found.front().triangle].region, asker);
    break;
  }
  return Probe{of, point.xy()};
}

Quantity PlaneQuantities::profile_along(const Mention& boundary, int points) const {
  std::vector<Stretch> stretches = this->stretches(boundary);
  // Of an edge's two faces, the one outside an area, which may be a conductor, or a sheet's left.
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    if (stretches[i].face != geometry::twin_of(stretches[i - 1].face)) continue;
    stretches[stretches[i].on_sheet ? i : i - 1].face = -1;
  }
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.face < 0; });

  std::vector<double> starts{0};
  for (const Stretch& stretch : stretches) {
    starts.push_back(starts.back() + plane_.curve(stretch.face).length());
  }
  Profile profile;
  std::size_t current = 0;
  for (int i = 0; i < points; ++i) {
    const double length = starts.back() * i / (points - 1);
    while (current + 1 < stretches.size() && length > starts[current + 1]) ++current;
    const Stretch& stretch = stretches[current];
    const Curve& curve = plane_.curve(stretch.face);
    const Vec2 point =
        at_length(stretch.backward ? curve.reversed() : curve, length - starts[current]);
    profile.stations.push_back({length, point, stretch.face});
  }
  return profile;
}

double PlaneQuantities::line_length(const Asker& asker) const {
  if (plane_.axisymmetric)
    asker.path.refuse(Reason::not_applicable, R"("line" needs a planar job)");
  if (placed_.mixed()) {
    asker.path.refuse(Reason::not_applicable, R"("line" cannot take a mixed condition)");
  }
  if (plane_.open && !(plane_.coefficients[0].isotropic() &&
                       plane_.regions[0].material.permeability.isotropic())) {
    asker.path.refuse(Reason::not_applicable, R"("line" needs an isotropic material outside)");
  }
  return plane_.depth;
}

bool PlaneQuantities::is_vacuum(int region) const {
  return plane_.figures[region].kind == geometry::Figure::Kind::area &&
         plane_.medium(region) == Medium{plane_.coefficient({})};
}

bool PlaneQuantities::takes_torque(int region) const {
  return !plane_.coefficients[region].isotropic() || plane_.regions[region].rest != Vec2{};
}

void PlaneQuantities::check_exterior_energy(bool loss, const Asker& asker) const {
  refuse_applied_field(plane_.open->applied_field != Vec2{}, asker);
  const Tensor stored = plane_.regions[0].material.permittivity.isotropizer();
  const Tensor solved = plane_.coefficients[0].isotropizer();
  if (!loss && !plane_.magnetic &&
      std::hypot(stored.xx - solved.xx, stored.xy - solved.xy) > 1e-14 * solved.xx) {
    refuse_unlike_exterior(asker);
  }
}

/// The stress is integrated over the cells that touch the body's surface.
void PlaneQuantities::check_shell(const Force& force, const Asker& asker) const {
  std::vector<bool> on_surface(mesh_.vertex_count());
  for (const mesh::Triangle& triangle : mesh_.triangles()) {
    for (int side = 0; side < 3; ++side) {
      const int face = triangle.faces[side];
      if (face < 0 || !(force.surface[face] || force.lining[face])) continue;
      on_surface[triangle.vertices[side]] = on_surface[triangle.vertices[mesh::next(side)]] = true;
      if (!plane_.lags(triangle.region)) continue;
      asker.path.refuse(
          Reason::not_applicable,
          fmt::format("{} has no definite value, as its body touches the lossy material of {}",
                      asker.name, plane_.describe(triangle.region)));
    }
  }
  for (const PointCondition& point : placed_.points) {
    for (const mesh::Location& location : locator_.find(point.position)) {
      const auto& vertices = mesh_[location.triangle].vertices;
      if (point.pin || std::ranges::none_of(vertices, [&](int v) { return on_surface[v]; }))
        continue;
      asker.path.refuse(Reason::divergent_output,
                        fmt::format("{} has no value, as the point source at {} lies on its body",
                                    asker.name, plane_.quote(point.position)));
    }
  }
}

/// What passes through one cut comes back through the other, if the tie leaves the motion as it is.
void PlaneQuantities::check_cuts(const Force& force, const Asker& asker) const {
  check_shell(force, asker);
  using Motion = geometry::Congruence::Kind;
  const auto check = [&](int face, Vec2 point) {
    if (placed_.copy_of(face) < 0) return;
    const Condition& condition = *placed_.on(face);
    if (condition.tie.motion == (force.torque ? Motion::turned_about_pivot : Motion::moved)) return;
    asker.path.refuse(
        Reason::not_applicable,
        fmt::format("{} has no definite value, as its body reaches the boundary {} at {}. Such a "
                    "body has a force only where the cell is moved, and a torque only where it is "
                    "turned about the origin",
                    asker.name, in_quotes(condition.name), plane_.quote(point)));
  };
  for (int face = 0; face < std::ssize(placed_.copies); ++face) {
    if (plane_.layout.in_domain(face) && force.regions[plane_.layout.owner(face)]) {
      check(face, plane_.curve(face).at(0.5));
    }
  }
  for (const Corner& corner : all_corners_) {
    if (!touches(corner, force.surface)) continue;
    for (const int face : corner.faces) check(face, corner.point);
  }
}

void PlaneQuantities::check_way_back(int coil, const Mention& mention, const Asker& asker) const {
  for (const Gauge::Island& island : make_gauge(plane_, placed_, mesh_).islands) {
    if (count_turns(island, plane_, mesh_)[coil].balanced()) continue;
    mention.path.refuse(Reason::divergent_output,
                        fmt::format("{} is infinite, as the current of the coil {} has no way "
                                    "back. Give the coil negative turns where it returns",
                                    asker.name, in_quotes(mention.name)));
  }
}

}  // namespace denkai::model
