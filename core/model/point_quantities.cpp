#include <fmt/core.h>

#include <algorithm>

#include "core/model/quantities.h"

namespace denkai::model {

void Quantities::refuse_outside(Vec3 point, const Asker& asker) const {
  asker.path.refuse(Reason::outside_domain, fmt::format("the point {} of {} is outside the domain",
                                                        device_.quote(point), asker.name));
}

void Quantities::refuse_point_sources(const std::vector<bool>& regions, const Asker& asker) const {
  for (const PointCondition& point : conditions_.points) {
    if (point.pin || std::ranges::none_of(point.regions, [&](int r) { return regions[r]; }))
      continue;
    asker.path.refuse(Reason::divergent_output,
                      fmt::format("{} is infinite, as the source at {} has no size", asker.name,
                                  device_.quote(point.position)));
  }
}

void Quantities::check_corner(Probe::Of of, const Corner& corner, Vec3 point,
                              const Asker& asker) const {
  const bool potential = of == Probe::Of::potential;
  if (!(potential ? corner.jump : corner.field_unbounded())) return;
  asker.path.refuse(Reason::divergent_output,
                    fmt::format("{} has no value at {}, where {}", asker.name, device_.quote(point),
                                potential ? "the potential jumps"
                                : corner.polarised && corner.exponent == 1
                                    ? "a polarised face ends, and the field is unbounded"
                                    : "a sharp corner makes the field unbounded"));
}

bool Quantities::two_sided(Probe::Of of, int face) const {
  const int twin = geometry::twin_of(face);
  if (!device_.in_domain(face) || !device_.in_domain(twin)) return false;
  if (of != Probe::Of::potential) return !is_transparent(face);
  const int conductor = conditions_.conductor_on(face);
  return conditions_.slits[geometry::edge_of(face)] &&
         (conductor < 0 || conductor != conditions_.conductor_on(twin));
}

void Quantities::warn_of_sides(Vec3 point, int region, const Asker& asker) const {
  warnings_.push_back(
      fmt::format("{} differs on the two sides of the boundary at {}, and is taken in {}. Move the "
                  "point a little to choose a side",
                  asker.name, device_.quote(point), device_.describe(region)));
}

Quantity Quantities::profile(Vec3 from, Vec3 to, int points, const Asker& asker) const {
  if (from == to)
    asker.path.refuse(Reason::invalid_value, "\"from\" and \"to\" are the same point");
  Profile profile;
  int outside = 0;
  for (int i = 0; i < points; ++i) {
    const double t = i / (points - 1.0);
    const Vec3 point = lerp(from, to, t);
    const Vec3 along = (i == 0 ? 16 : -16) * device_.resolution() * unit(to - from);
    profile.stations.push_back(
        {t * distance(from, to), point.xy(), -1, (point + along).xy(), point.z});
    if (!in_domain(point)) ++outside;
  }
  if (outside == points) {
    asker.path.refuse(Reason::outside_domain,
                      fmt::format("the whole line of {} is outside the domain", asker.name));
  }
  if (outside > 0) {
    warnings_.push_back(
        fmt::format("{} of the {} points of {} are outside the domain, and have no "
                    "values",
                    outside, points, asker.name));
  }
  return profile;
}

}  // namespace denkai::model
