#include "core/grid3d/values.h"

#include <algorithm>
#include <cmath>

namespace denkai::grid3d {
namespace {

using model3d::Facet;

/// For each condition, spread by area.
constexpr double samples = 200'000;
/// Of the range of all its values.
constexpr double abrupt = 0.25;

/// How a value departs, within a facet, from what it is at the corners.
struct Departure {
  double from_plane = 0;
  double from_range = 0;
};

/// Widens `seen` to hold the values.
Departure survey(const model::BoundaryValue& value, const Facet& facet, int count,
                 model::Interval& seen) {
  const auto& [a, b, c] = facet.corners;
  const std::array at{value.at(a), value.at(b), value.at(c)};
  const auto [low, high] = std::ranges::minmax(at);
  Departure departure;
  for (int k = 1; k <= count; ++k) {
    // Roberts's sequence, folded into the triangle.
    double s = std::fmod(0.5 + 0.7548776662 * k, 1.0);
    double t = std::fmod(0.5 + 0.5698402910 * k, 1.0);
    if (s + t > 1) std::tie(s, t) = std::pair(1 - s, 1 - t);
    const double own = value.at(a + s * (b - a) + t * (c - a));
    const double linear = at[0] + s * (at[1] - at[0]) + t * (at[2] - at[0]);
    departure.from_plane = std::max(departure.from_plane, std::abs(own - linear));
    departure.from_range = std::max({departure.from_range, own - high, low - own});
    seen = {std::min(seen.low, own), std::max(seen.high, own)};
  }
  return departure;
}

void add_breaks(const model3d::Model& model, int condition, std::vector<Break>& breaks) {
  const model::BoundaryValue& value = model.conditions.list[condition].value;
  std::vector<const Facet*> facets;
  double area = 0;
  for (const Facet& facet : model.skin.facets()) {
    const int front = geometry::face_of(facet.pane, 0);
    if (model.conditions.of_face[front] != condition &&
        model.conditions.of_face[geometry::twin_of(front)] != condition) {
      continue;
    }
    facets.push_back(&facet);
    area += norm(facet.vector_area());
  }
  model::Interval seen{geometry::Box::far, -geometry::Box::far};
  std::vector<Departure> departures;
  for (const Facet* facet : facets) {
    const int count = 4 + static_cast<int>(samples * norm(facet->vector_area()) / area);
    departures.push_back(survey(value, *facet, count, seen));
  }
  // A value that is constant on a curved surface is not quite so on its facets.
  const double allowed = abrupt * std::max(seen.high - seen.low, 0.1 * value.largest());
  for (std::size_t k = 0; k < facets.size(); ++k) {
    if (departures[k].from_plane <= allowed) continue;
    breaks.push_back({facets[k]->center(), condition, departures[k].from_range > allowed});
  }
}

}  // namespace

std::vector<Break> find_breaks(const model3d::Model& model) {
  std::vector<Break> breaks;
  for (int c = 0; c < std::ssize(model.conditions.list); ++c) {
    if (model.conditions.list[c].value.varies()) add_breaks(model, c, breaks);
  }
  return breaks;
}

}  // namespace denkai::grid3d
