#include "core/model/corners.h"

#include <algorithm>
#include <map>

#include "core/mesh/refinement.h"
#include "core/model/exponent.h"

namespace denkai::model {
namespace {

using Kind = Condition::Kind;

constexpr double no_angle = 1e-4;
/// An exponent this near a whole number is one, but for rounding.
constexpr double whole = 1e-6;

std::vector<Sector> sectors_of(const mesh::Mesh& mesh, const mesh::Fan& fan,
                               const Coefficients& coefficients) {
  std::vector<Sector> sectors;
  for (const mesh::Wedge wedge : fan.wedges) {
    const Tensor& k = coefficients[mesh[wedge.triangle].region];
    const Tensor to_isotropic = k.isotropizer();
    const auto [first, second] = mesh::wedge_rays(mesh, wedge);
    const double angle = std::abs(angle_between(to_isotropic * first, to_isotropic * second));
    if (sectors.empty() || sectors.back().coefficient != k.mean()) sectors.push_back({0, k.mean()});
    sectors.back().angle += angle;
  }
  // Curves that were merged at a tangent part at a trace of an angle.
  const bool cusp = std::ranges::min(sectors, {}, &Sector::angle).angle < no_angle;
  for (Sector& sector : sectors) {
    const double excess = std::remainder(sector.angle, pi / 2);
    if (cusp && std::abs(excess) < no_angle) sector.angle -= excess;
  }
  return sectors;
}

/// How a wedge is laid beside the first of its fan, from which ties may part it.
struct Frame {
  int vertex = 0;
  Vec2 point;
  Vec2 turn{1, 0};
  double sign = 1;
};

/// One for each wedge. A closed fan has one more, in which the first wedge follows the last.
std::vector<Frame> frames_of(const mesh::Fan& fan, const Conditions& conditions,
                             const mesh::Mesh& mesh) {
  const std::size_t count = fan.wedges.size();
  std::vector<Frame> frames;
  Frame frame;
  for (std::size_t i = 0; i < count + (fan.closed ? 1 : 0); ++i) {
    const mesh::Wedge wedge = fan.wedges[i % count];
    if (i > 0 && mesh.tied(wedge.triangle, wedge.corner)) {
      const Vec2 reached = turned(mesh::wedge_rays(mesh, fan.wedges[i - 1])[1], frame.turn);
      frame.turn = geometry::direction(angle_between(mesh::wedge_rays(mesh, wedge)[0], reached));
      frame.sign *= conditions.sign_across(mesh[wedge.triangle].faces[wedge.corner]);
    }
    frame.vertex = mesh[wedge.triangle].vertices[wedge.corner];
    frame.point = mesh.position(frame.vertex);
    frames.push_back(frame);
  }
  return frames;
}

/// A face that leaves a corner.
struct Spoke : Frame {
  int face = 0;
};

/// In the order of the corner's faces, so that its walls are the first and the last.
using Spokes = std::vector<Spoke>;

double value_at(const Spoke& spoke, const Device& device, const Conditions& conditions) {
  return spoke.sign * conditions.on(spoke.face)->value.on(device.curve(spoke.face), spoke.point);
}

/// Whether the metals behind the two walls have given potentials, and those differ.
bool metals_differ(const Spokes& spokes, const Device& device, const Conditions& conditions) {
  const int first = spokes.front().face;
  const int last = spokes.back().face;
  if (!conditions.is(first, Kind::fixed) || !conditions.is(last, Kind::fixed)) return false;
  double noise = 0;
  for (const int face : {first, last}) {
    const BoundaryValue& value = conditions.on(face)->value;
    noise = std::max(noise, (value.varies() ? 1e-7 : 1e-15) * value.largest());
  }
  return std::abs(conditions.on(first)->phase * value_at(spokes.front(), device, conditions) -
                  conditions.on(last)->phase * value_at(spokes.back(), device, conditions)) > noise;
}

/// Whether a surface source starts or jumps here, which makes the field grow as log r.
bool source_jumps(const Corner& corner, const Spokes& spokes, const Device& device,
                  const Conditions& conditions) {
  // By edge, and by the copy of the corner that it leaves.
  std::map<std::pair<int, int>, double> by_edge;
  const Spoke* charged = nullptr;
  double noise = 0;
  for (const Spoke& spoke : spokes) {
    const int face = spoke.face;
    if (!conditions.is(face, Kind::flux)) continue;
    // A closed curve arrives as well as leaves.
    const bool passes = device.curve(face).closed();
    by_edge[{geometry::edge_of(face), spoke.vertex}] +=
        passes ? 0 : conditions.share(face) * value_at(spoke, device, conditions);
    noise = std::max(noise, 1e-7 * conditions.on(face)->value.largest());
    charged = &spoke;
  }
  if (charged == nullptr || (device.axisymmetric && corner.point.x == 0)) return false;
  // A charged line that meets a wall at a right angle goes on in the wall's mirror.
  const auto tangent = [&](const Spoke& spoke) {
    const geometry::Curve& curve = device.curve(spoke.face);
    return turned(unit(curve.velocity(curve.nearest(spoke.point))), spoke.turn);
  };
  const Spoke& wall = spokes.front();
  if (by_edge.size() == 1 && !device.layout.in_domain(conditions.across(wall.face)) &&
      std::abs(dot(tangent(wall), tangent(*charged))) < whole) {
    return false;
  }
  const double other = by_edge.size() > 1 ? by_edge.rbegin()->second : 0;
  return std::abs(by_edge.begin()->second - other) > noise;
}

/// What a wall's condition asks of the flux beside the corner: a given flux itself, and a given
/// potential k times its slope. Infinite where the slope is.
double demand(const Spoke& wall, const Device& device, const Conditions& conditions) {
  const int face = wall.face;
  if (conditions.is(face, Kind::flux)) {
    const double value = value_at(wall, device, conditions);
    return std::abs(value) > 1e-7 * conditions.on(face)->value.largest() ? value : 0;
  }
  if (!conditions.fixed_on(face) || !conditions.on(face)->value.varies()) return 0;
  const geometry::Curve& curve = device.curve(face);
  const double end =
      distance(curve.start(), wall.point) < distance(curve.end(), wall.point) ? 0 : 1;
  const Tensor& k = device.coefficients[device.layout.owner(face)];
  return wall.sign * norm(k * unit(curve.velocity(end))) *
         conditions.on(face)->value.slope(curve, end);
}

/// Where the exponent is 1, the two walls' demands must cancel, or the field grows as log r.
bool walls_disagree(const Corner& corner, const Spokes& spokes, const Device& device,
                    const Conditions& conditions) {
  const double first = demand(spokes.front(), device, conditions);
  const double last = demand(spokes.back(), device, conditions);
  if (!std::isfinite(first + last)) return true;
  return corner.exponent == 1 && std::abs(first + last) > 1e-4 * (std::abs(first) + std::abs(last));
}

/// A polarised wall carries a flux that only the solution knows. Where the exponent is a whole
/// number, that brings in a logarithm, unless the wall goes on unchanged or in a mirror.
void allow_for_curves(Corner& corner, const Spokes& spokes, const std::vector<Sector>& sectors,
                      const Device& device, const Conditions& conditions) {
  const int first = corner.faces.front();
  const int last = corner.faces.back();
  const double outer = wedge_exponent(sectors, conditions.electrode_on(first) >= 0,
                                      conditions.electrode_on(last) >= 0);
  corner.outer_exponent = std::min(corner.exponent, outer);
  const bool one_metal = conditions.of_face[first] == conditions.of_face[last] ||
                         (conditions.is(first, Kind::fixed) && conditions.is(last, Kind::fixed));
  const bool unchanged = one_metal && conditions.curve_on(first) == conditions.curve_on(last) &&
                         !metals_differ(spokes, device, conditions) && corner.exponent == 1;
  const auto bare = [&](int face) {
    return conditions.on(face) == nullptr || conditions.is(face, Kind::insulating);
  };
  const bool mirrored = (bare(first) || bare(last)) && corner.exponent == 2;
  if (sectors.size() > 1 || !(unchanged || mirrored)) {
    corner.strength = std::max(corner.strength, corner.exponent == 1 ? 1 : 0.5);
  }
}

/// The same for mixed conditions, which may also hold on lines within the domain.
void allow_for_uptake(Corner& corner, const std::vector<Sector>& sectors, const Device& device,
                      const Conditions& conditions) {
  const auto takes_up = [&](int face) { return conditions.uptake_on(face) != 0.0; };
  if (std::ranges::none_of(corner.faces, takes_up)) return;
  const int first = corner.faces.front();
  const int last = corner.faces.back();
  if (corner.walled) {
    const auto holds = [&](int face) {
      return takes_up(face) || conditions.electrode_on(face) >= 0;
    };
    corner.outer_exponent =
        std::min(corner.outer_exponent, wedge_exponent(sectors, holds(first), holds(last)));
  }
  const auto like_first = [&](int face) {
    return conditions.of_face[face] == conditions.of_face[first];
  };
  const bool unchanged = corner.exponent == 1 && std::ranges::all_of(corner.faces, like_first) &&
                         (corner.walled || corner.faces.size() == 4);
  const auto mirrors = [&](int wall, int other) {
    const Condition* condition = conditions.on(wall);
    if (device.swirls() && device.on_axis(wall)) return corner.exponent == 1;
    if (condition == nullptr || condition->kind == Kind::insulating) return corner.exponent == 2;
    return conditions.fixed_on(wall) && corner.exponent == 1 && takes_up(other) &&
           condition->value.largest() + conditions.on(other)->value.largest() == 0;
  };
  const bool mirrored = corner.walled && (mirrors(first, last) || mirrors(last, first));
  if (sectors.size() > 1 || !(unchanged || mirrored)) {
    corner.strength = std::max(corner.strength, corner.exponent == 1 ? 1 : 0.5);
  }
}

/// A side that leaves a corner, and how the sources differ across it.
struct Ray {
  Vec2 direction;
  /// Of the flux through it, by magnets; and of the current density, as a fingerprint.
  double surface = 0;
  double volume = 0;
};

/// Differs between regions whose current densities may.
double current_fingerprint(const Region& region, double sign = 1) {
  double sum = region.mass * (region.solid + 2);
  for (const Winding& winding : region.windings)
    sum += sign * winding.density * std::sqrt(winding.coil + 2.0);
  return sum;
}

std::vector<Ray> rays_of(const mesh::Fan& fan, const std::vector<Frame>& frames,
                         const Device& device, const mesh::Mesh& mesh) {
  std::vector<Ray> rays(fan.wedges.size() + (fan.closed ? 0 : 1));
  for (std::size_t i = 0; i < fan.wedges.size(); ++i) {
    const int region = mesh[fan.wedges[i].triangle].region;
    const std::array<Vec2, 2> sides = mesh::wedge_rays(mesh, fan.wedges[i]);
    for (const int which : {0, 1}) {
      Ray& ray = rays[(i + which) % rays.size()];
      const double sign = which == 0 ? 1 : -1;
      const double polarity = frames[i].sign * (i + which == rays.size() ? frames.back().sign : 1);
      const Vec2 direction = unit(sides[which]);
      ray.direction = turned(direction, frames[i].turn);
      ray.surface += sign * polarity *
                     cross(direction, device.coefficients[region] * device.regions[region].rest);
      ray.volume += sign * current_fingerprint(device.regions[region], polarity);
    }
  }
  return rays;
}

/// Whether what jumps across some rays ends or bends at the corner, and does not go straight on,
/// not even in a mirror.
bool breaks(std::vector<Ray> rays, double Ray::*jump, double noise, const Corner& corner,
            const Device& device) {
  const Vec2 first_wall = rays.front().direction;
  const bool on_axis = device.axisymmetric && corner.point.x == 0;
  const std::array fixed{corner.conductors[0] >= 0 || on_axis,
                         corner.conductors[1] >= 0 || on_axis};
  if (corner.walled && fixed[0]) rays.front().*jump = 0;
  if (corner.walled && fixed[1]) rays.back().*jump = 0;
  std::erase_if(rays, [&](const Ray& ray) { return std::abs(ray.*jump) <= noise; });
  if (rays.size() == 1 && corner.walled && (on_axis || !(fixed[0] || fixed[1]))) {
    return std::abs(dot(rays[0].direction, first_wall)) > whole;
  }
  if (rays.size() != 2) return !rays.empty();
  const double sign = jump == &Ray::surface ? -1 : 1;
  return norm(rays[0].direction + rays[1].direction) > whole ||
         std::abs(rays[0].*jump + sign * rays[1].*jump) > noise;
}

/// A magnet's edge makes the field grow as log r, and a current's makes its slope do so.
void allow_for_sources(Corner& corner, const std::vector<Ray>& rays, const Device& device) {
  double coercivity = 0;
  double fingerprint = 0;
  for (const int region : corner.regions) {
    coercivity =
        std::max(coercivity, norm(device.coefficients[region] * device.regions[region].rest));
    fingerprint = std::max(fingerprint, std::abs(current_fingerprint(device.regions[region])));
  }
  if (corner.exponent <= 1 && breaks(rays, &Ray::surface, whole * coercivity, corner, device)) {
    corner.strength = 1;
  } else if (corner.strength == 0 && !corner.cusp && fingerprint > 0 &&
             (corner.exponent == 2 ||
              breaks(rays, &Ray::volume, whole * fingerprint, corner, device))) {
    corner.exponent = 2;
    corner.strength = 0.5;
  }
}

Corner examine(int vertex, const Device& device, const Conditions& conditions,
               const Coefficients& coefficients, const mesh::Mesh& mesh) {
  const mesh::Fan fan = mesh.fan(vertex);
  Corner corner{vertex, mesh.position(vertex)};
  const std::vector<Frame> frames = frames_of(fan, conditions, mesh);
  Spokes spokes;
  for (std::size_t i = 0; i < fan.wedges.size(); ++i) {
    const auto [t, k] = fan.wedges[i];
    corner.regions.push_back(mesh[t].region);
    for (const int face : {mesh[t].faces[k], mesh[t].faces[mesh::previous(k)]}) {
      if (face < 0) continue;
      corner.faces.push_back(face);
      spokes.push_back({frames[i], face});
    }
  }
  corner.opposed = frames.back().sign < 0;

  const std::vector<Sector> sectors = sectors_of(mesh, fan, coefficients);
  if (fan.closed) {
    corner.exponent = junction_exponent(sectors, corner.opposed);
  } else {
    corner.conductors = {conditions.conductor_on(corner.faces.front()),
                         conditions.conductor_on(corner.faces.back())};
    corner.walled = true;
    const auto fixed = [&](int wall, int face) {
      return corner.conductors[wall] >= 0 ||
             (device.swirls() && device.layout.edges[geometry::edge_of(face)].on_axis);
    };
    corner.exponent =
        wedge_exponent(sectors, fixed(0, corner.faces.front()), fixed(1, corner.faces.back()));
    corner.polarised = conditions.curve_on(corner.faces.front()) != nullptr ||
                       conditions.curve_on(corner.faces.back()) != nullptr;
    corner.jump = !corner.polarised && metals_differ(spokes, device, conditions);
  }

  const double nearest = std::max(1.0, std::round(corner.exponent));
  if (std::abs(corner.exponent - nearest) < whole) corner.exponent = nearest;
  corner.strength = std::min(1.0, 2 * std::abs(corner.exponent - nearest));
  const bool on_conductor = corner.conductors[0] >= 0 || corner.conductors[1] >= 0;
  // On the axis, a vector potential with a slope is merely a field along it.
  if (!corner.jump && (!device.swirls() || corner.point.x != 0) &&
      (on_conductor ? walls_disagree(corner, spokes, device, conditions)
                    : corner.exponent == 1 && source_jumps(corner, spokes, device, conditions))) {
    corner.exponent = std::min(corner.exponent, 1.0);
    corner.strength = 1;
  }
  if (corner.jump) corner.strength = 1;
  if (corner.polarised) allow_for_curves(corner, spokes, sectors, device, conditions);
  corner.apex = device.axisymmetric && corner.point.x == 0 &&
                std::ranges::max(sectors, {}, &Sector::angle).angle > no_angle;
  if (std::ranges::min(sectors, {}, &Sector::angle).angle < no_angle) {
    const auto [least, most] = std::ranges::minmax(sectors, {}, &Sector::coefficient);
    corner.cusp = true;
    corner.cusp_contrast = most.coefficient / least.coefficient;
  }
  if (device.magnetic) allow_for_sources(corner, rays_of(fan, frames, device, mesh), device);
  if (!corner.polarised) corner.outer_exponent = corner.exponent;
  allow_for_uptake(corner, sectors, device, conditions);
  return corner;
}

}  // namespace

std::vector<Corner> find_corners(const Device& device, const Conditions& conditions,
                                 const Coefficients& coefficients, const mesh::Mesh& mesh) {
  std::vector<Corner> corners;
  for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
    const int site = mesh.site(vertex);
    if (site >= 0 && !device.layout.vertices[site].smooth) {
      corners.push_back(examine(vertex, device, conditions, coefficients, mesh));
    }
  }
  return corners;
}

}  // namespace denkai::model
