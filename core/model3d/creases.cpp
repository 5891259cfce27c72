#include "core/model3d/creases.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "core/model/exponent.h"

namespace denkai::model3d {
namespace {

using geometry::twin_of;
using geometry::Vec2;
using model::Condition;
using model::Corner;

/// Exponents this near to a whole number are taken for it.
constexpr double exponent_noise = 1e-4;
/// The same beside curved triangles, whose normals are less sure.
constexpr double rough_exponent_noise = 0.01;

/// One facet on one of its edges.
struct Leaf {
  std::array<int, 2> nodes{};
  int facet = 0;
  /// Its corner that is off the edge.
  int apex = 0;

  friend auto operator<=>(const Leaf&, const Leaf&) = default;
};

/// A leaf, in the plane across its edge.
struct Ray {
  /// Of the true surface, and of the facet.
  double angle = 0;
  double facet_angle = 0;
  /// That which looks counter-clockwise.
  int face = 0;
};

struct Fan {
  Vec3 point;
  /// Across the edge.
  std::array<Vec3, 2> axes;
  std::vector<Ray> rays;
  double noise = exponent_noise;
};

class Finder {
 public:
  Finder(const Assembly& assembly, const model::Conditions& conditions, const Skin& skin)
      : assembly_(assembly), conditions_(conditions), facets_(skin.facets()) {}

  Creases run() && {
    std::vector<Leaf> leaves;
    for (int f = 0; f < std::ssize(facets_); ++f) {
      for (int apex = 0; apex < 3; ++apex) {
        const auto [a, b] =
            std::minmax(facets_[f].nodes[(apex + 1) % 3], facets_[f].nodes[(apex + 2) % 3]);
        leaves.push_back({{a, b}, f, apex});
      }
    }
    std::ranges::sort(leaves);
    for (auto first = leaves.begin(); first != leaves.end();) {
      const auto last = std::find_if(first, leaves.end(),
                                     [&](const Leaf& leaf) { return leaf.nodes != first->nodes; });
      if (last - first != 2 || facets_[first->facet].pane != facets_[first[1].facet].pane) {
        add_edge({first, last});
      }
      first = last;
    }
    add_contacts();
    for (int solid = 0; solid < std::ssize(assembly_.solids); ++solid) {
      for (const geometry::Solid::Tip& tip : assembly_.solids[solid].tips()) add_tip(solid, tip);
    }
    return std::move(creases_);
  }

 private:
  [[nodiscard]] geometry::Surface surface_of(const Leaf& leaf) const {
    return assembly_.surface(assembly_.panes[facets_[leaf.facet].pane].sources.front());
  }

  [[nodiscard]] Fan fan_of(std::span<const Leaf> leaves, const std::array<Vec3, 2>& ends) const {
    std::vector<geometry::Surface> surfaces;
    for (const Leaf& leaf : leaves) surfaces.push_back(surface_of(leaf));
    double reach = 0;
    for (const Leaf& leaf : leaves) {
      reach = std::max({reach, distance(ends[0], ends[1]),
                        distance(ends[0], facets_[leaf.facet].corners[leaf.apex])});
    }
    const Vec3 middle = lerp(ends[0], ends[1], 0.5);
    const std::optional<geometry::Surface> rim = rim_along(surfaces, ends, assembly_.tolerance);
    Fan fan{rim ? rim->solid->onto_rim(rim->patch, middle).value_or(middle)
                : project(surfaces, middle, 4 * reach)};
    const bool rough =
        std::ranges::max(surfaces, {}, &geometry::Surface::roughness).roughness() > 0;
    if (rough) fan.noise = rough_exponent_noise;
    Vec3 along = ends[1] - ends[0];
    const Vec3 first_normal = surfaces[0].level(fan.point).normal;
    for (const geometry::Surface& surface : surfaces) {
      const Vec3 meeting = cross(first_normal, surface.level(fan.point).normal);
      if (norm(meeting) > (rough ? 0.3 : 1e-3)) along = meeting;
    }
    fan.axes = {unit(cross(first_normal, along)), first_normal};
    const auto flat = [&](Vec3 v) { return Vec2{dot(v, fan.axes[0]), dot(v, fan.axes[1])}; };
    for (std::size_t k = 0; k < leaves.size(); ++k) {
      const Facet& facet = facets_[leaves[k].facet];
      const int apex = leaves[k].apex;
      const Vec3 side = facet.corners[(apex + 2) % 3] - facet.corners[(apex + 1) % 3];
      const Vec2 inward = flat(cross(facet.vector_area(), side));
      const Vec2 normal = flat(surfaces[k].level(fan.point).normal);
      const bool front_leads = cross(inward, normal) > 0;
      const Vec2 tangent = front_leads ? -left_of(normal) : left_of(normal);
      const double facet_angle = std::atan2(inward.y, inward.x);
      fan.rays.push_back({facet_angle + angle_between(inward, tangent), facet_angle,
                          geometry::face_of(facet.pane, front_leads ? 0 : 1)});
    }
    std::ranges::sort(fan.rays, {}, &Ray::facet_angle);
    return fan;
  }

  [[nodiscard]] bool is_wall(int face) const {
    return !assembly_.in_domain(face) || !assembly_.in_domain(twin_of(face)) ||
           conditions_.slits[geometry::edge_of(face)];
  }

  /// From a ray to the next.
  [[nodiscard]] model::Sector sector_of(const Fan& fan, int ray) const {
    const int next = (ray + 1) % static_cast<int>(fan.rays.size());
    const double from = fan.rays[ray].angle;
    const double to = std::max(from, fan.rays[next].angle + (next == 0 ? 2 * pi : 0));
    const Mat3& k = assembly_.media[assembly_.owner(fan.rays[ray].face)].k;
    if (k.isotropic()) return {to - from, k.x.x};
    const auto& [u, v] = fan.axes;
    const geometry::Tensor across{dot(u, k * u), dot(u, k * v), dot(v, k * v)};
    const auto mapped = [&](double angle) {
      const Vec2 d = geometry::direction(angle);
      return angle + angle_between(d, across.isotropizer() * d);
    };
    return {mapped(to) - mapped(from), across.mean()};
  }

  void describe_walls(const std::vector<model::Sector>& sectors, Corner& corner) const {
    const std::array walls{corner.faces.front(), corner.faces.back()};
    const auto held = [&](int face) { return conditions_.conductor_on(face) >= 0; };
    const auto coated = [&](int face) { return conditions_.curve_on(face) != nullptr; };
    corner.conductors = {conditions_.conductor_on(walls[0]), conditions_.conductor_on(walls[1])};
    corner.polarised = coated(walls[0]) || coated(walls[1]);
    corner.exponent = model::wedge_exponent(sectors, held(walls[0]), held(walls[1]));
    corner.outer_exponent = model::wedge_exponent(sectors, held(walls[0]) || coated(walls[0]),
                                                  held(walls[1]) || coated(walls[1]));
    corner.jump = potentials_differ(corner);
  }

  [[nodiscard]] bool potentials_differ(const Corner& corner) const {
    if (!corner.joins_conductors()) return false;
    const model::BoundaryValue& a = conditions_.list[corner.conductors[0]].value;
    const model::BoundaryValue& b = conditions_.list[corner.conductors[1]].value;
    const Vec3 p = corner.position();
    return std::abs(a.at(p) - b.at(p)) > 1e-6 * std::max(a.largest(), b.largest());
  }

  /// Whether a sheet of sources ends or bends here, which makes the field grow as log r.
  [[nodiscard]] bool source_breaks(const Corner& corner, bool straight) const {
    const auto source_on = [&](int face) {
      const bool drives =
          conditions_.is(face, Condition::Kind::flux) || conditions_.curve_on(face) != nullptr;
      return drives ? conditions_.of_face[face] : -1;
    };
    std::set<int> sources;
    for (const int face : corner.faces) sources.insert(source_on(face));
    const bool ends = sources.size() > 1 || (!corner.walled && !straight && !sources.contains(-1));
    const bool bends = !straight && std::ranges::any_of(corner.regions, [&](int region) {
      return assembly_.media[region].remanence != assembly_.media[corner.regions[0]].remanence;
    });
    return bends || (ends && corner.exponent == 1);
  }

  /// The sectors from a ray on, up to a wall or all the way round.
  [[nodiscard]] Corner corner_of(const Fan& fan, int first) const {
    const int count = static_cast<int>(fan.rays.size());
    Corner corner{.point = fan.point.xy(), .walled = is_wall(fan.rays[first].face)};
    corner.z = fan.point.z;
    std::vector<model::Sector> sectors;
    for (int k = 0; k < count; ++k) {
      const int ray = (first + k) % count;
      const int closing = twin_of(fan.rays[(ray + 1) % count].face);
      sectors.push_back(sector_of(fan, ray));
      corner.regions.push_back(assembly_.owner(fan.rays[ray].face));
      corner.faces.insert(corner.faces.end(), {fan.rays[ray].face, closing});
      corner.cusp = corner.cusp || sectors.back().angle < 1e-3;
      if (is_wall(closing)) break;
    }
    if (corner.walled) {
      describe_walls(sectors, corner);
    } else {
      corner.outer_exponent = corner.exponent = model::junction_exponent(sectors);
    }
    const double nearest = std::max(1.0, std::round(corner.exponent));
    if (std::abs(corner.exponent - nearest) < fan.noise) corner.exponent = nearest;
    corner.strength = std::min(1.0, 2 * std::abs(corner.exponent - nearest));
    const bool straight =
        count == 2 && std::abs(fan.rays[1].angle - fan.rays[0].angle - pi) < 10 * fan.noise;
    if (corner.jump || source_breaks(corner, straight)) {
      corner.strength = 1;
      corner.exponent = std::min(corner.exponent, 1.0);
    }
    return corner;
  }

  void add(Corner corner, std::array<int, 2> nodes, const std::array<Vec3, 2>& ends) {
    std::vector<int> key = corner.faces;
    std::ranges::sort(key);
    key.insert(key.end(), {static_cast<int>(std::floor(50 * corner.exponent)), corner.jump ? 1 : 0,
                           corner.strength > 0 ? 1 : 0});
    const auto [entry, is_new] = numbers_.try_emplace(std::move(key), creases_.corners.size());
    if (is_new) creases_.corners.push_back(std::move(corner));
    creases_.list.push_back({nodes, ends, entry->second});
  }

  void add_edge(std::span<const Leaf> leaves) {
    const Facet& facet = facets_[leaves[0].facet];
    std::array<Vec3, 2> ends;
    for (int end = 0; end < 2; ++end) {
      ends[end] =
          facet.corners[std::ranges::find(facet.nodes, leaves[0].nodes[end]) - facet.nodes.begin()];
    }
    // A sliver's directions are mostly rounding, and its neighbours tell the same.
    if (distance(ends[0], ends[1]) < 100 * assembly_.tolerance) return;
    const Fan fan = fan_of(leaves, ends);
    const auto walled = [&](const Ray& ray) { return is_wall(ray.face); };
    for (int k = 0; k < std::ssize(fan.rays); ++k) {
      const bool starts = std::ranges::any_of(fan.rays, walled) ? walled(fan.rays[k]) : k == 0;
      if (starts && assembly_.in_domain(fan.rays[k].face)) {
        add(corner_of(fan, k), leaves[0].nodes, ends);
      }
    }
  }

  /// Conductors that share a node, though no edge.
  void add_contacts() {
    std::set<std::pair<int, int>> joined;
    for (const Corner& corner : creases_.corners) {
      joined.insert(std::minmax(corner.conductors[0], corner.conductors[1]));
    }
    std::map<int, int> face_at;
    for (const Facet& facet : facets_) {
      const int front = geometry::face_of(facet.pane, 0);
      const int face = assembly_.in_domain(front) ? front : twin_of(front);
      const int own = conditions_.conductor_on(face);
      if (own < 0 ||
          (assembly_.in_domain(twin_of(face)) && conditions_.conductor_on(twin_of(face)) != own)) {
        continue;
      }
      for (int k = 0; k < 3; ++k) {
        const int other_face = face_at.try_emplace(facet.nodes[k], face).first->second;
        const int other = conditions_.conductor_on(other_face);
        if (other == own || !joined.insert(std::minmax(own, other)).second) continue;
        const Vec3 p = facet.corners[k];
        Corner corner{.point = p.xy(),
                      .faces = {face, other_face},
                      .regions = {assembly_.owner(face), assembly_.owner(other_face)},
                      .walled = true,
                      .conductors = {own, other},
                      .z = p.z};
        corner.jump = potentials_differ(corner);
        corner.strength = corner.jump ? 1 : 0;
        add(std::move(corner), {facet.nodes[k], facet.nodes[k]}, {p, p});
      }
    }
  }

  /// The field is bounded only in a hollow of a wall, or where the media are alike.
  void add_tip(int solid, const geometry::Solid::Tip& tip) {
    for (int later = solid + 1; later < std::ssize(assembly_.solids); ++later) {
      const geometry::Solid& other = assembly_.solids[later];
      if (other.contains(tip.point) && other.distance_to(tip.point) > assembly_.tolerance) return;
    }
    Corner corner{.point = tip.point.xy(), .exponent = 0.5, .strength = 1, .z = tip.point.z};
    for (const int p : assembly_.panes_at[solid]) {
      const Pane& pane = assembly_.panes[p];
      const auto own = std::ranges::find(pane.sources, solid, &Source::solid);
      if (own == pane.sources.end() || own->patch != tip.patch) continue;
      const int blunt = geometry::face_of(p, own->reversed == tip.convex ? 1 : 0);
      const int sharp = twin_of(blunt);
      if (!assembly_.in_domain(blunt) ||
          (!is_wall(blunt) &&
           assembly_.media[assembly_.owner(blunt)] == assembly_.media[assembly_.owner(sharp)])) {
        continue;
      }
      for (const int face : {blunt, sharp}) {
        if (face == sharp && is_wall(blunt)) continue;
        corner.faces.push_back(face);
        corner.regions.push_back(assembly_.owner(face));
      }
    }
    if (!corner.faces.empty()) add(std::move(corner), {-1, -1}, {tip.point, tip.point});
  }

  const Assembly& assembly_;
  const model::Conditions& conditions_;
  const std::vector<Facet>& facets_;
  Creases creases_;
  std::map<std::vector<int>, int> numbers_;
};

}  // namespace

double Crease::distance_to(Vec3 p) const {
  const Vec3 along = ends[1] - ends[0];
  const double t = along == Vec3{} ? 0 : dot(p - ends[0], along) / dot(along, along);
  return distance(p, ends[0] + std::clamp(t, 0.0, 1.0) * along);
}

Creases find_creases(const Assembly& assembly, const model::Conditions& conditions,
                     const Skin& skin) {
  return Finder(assembly, conditions, skin).run();
}

}  // namespace denkai::model3d
