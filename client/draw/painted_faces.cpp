#include "client/draw/painted_faces.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "client/draw/captions.h"
#include "client/draw/plain_electrodes.h"
#include "client/draw/solid_image.h"
#include "core/model/metal.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {
namespace {

using geometry::Box3;
using post::Faces;

/// The share of a surface's area that may lie beyond each end of its scale. At a sheet's rim, the
/// density grows as one over the root of that share.
constexpr double spot_share = 0.04;

struct Spot {
  double value = 0;
  double area = 0;
};

/// The value that `spot_share` of the area lies beyond, from the first spot on.
template <class Iterator>
double bulk_from(Iterator first, Iterator last, double area) {
  double spare = spot_share * area;
  return std::find_if(first, last - 1, [&](Spot spot) { return (spare -= spot.area) < 0; })->value;
}

void leave_out_peaks(std::vector<Spot>& spots, Coat& coat) {
  std::ranges::sort(spots, {}, &Spot::value);
  double area = 0;
  for (const Spot& spot : spots) area += spot.area;
  const double low = bulk_from(spots.begin(), spots.end(), area);
  const double high = bulk_from(spots.rbegin(), spots.rend(), area);
  if (low - coat.least > (high - low) / 2) coat.low = low;
  if (coat.greatest - high > (high - low) / 2) coat.high = high;
}

}  // namespace

PaintedFaces::PaintedFaces(const v1::Problem& problem, const Slices& slices)
    : faces_(post::faces_of(slices.volume(), slices.surface())) {
  const post::Scenery& scenery = slices.scenery();
  const post::Overview& overview = scenery.overview;
  const Box3 reach = scenery.window.grown(1e-3 * scenery.window.diagonal());
  // What lies beyond stands for infinity.
  std::erase_if(faces_.triangles, [&](const Faces::Triangle& triangle) {
    return !reach.contains(faces_.corner(triangle, 0));
  });
  faces_.drop_unused_nodes();
  name_surfaces(scenery, slices.volume().source());
  find_outer_surfaces(scenery);
  if (slices.volume().triangle_count() == 0) refine_fluxes(problem);

  const std::vector<double> everywhere(surfaces_.size(), 1);
  const auto add_shade = [&](const char* key, Shade shade, Faces::Quantity quantity) {
    add_paint({key, name_of(shade, Time::instant, overview), quantity}, everywhere);
  };
  if (!overview.magnetic) add_shade("potential", Shade::potential, Faces::potential);
  add_shade("field", Shade::field, Faces::field);
  add_shade("flux", Shade::flux_density, Faces::flux_density);
  if (overview.magnetic) return;

  std::vector<double> electrodes(surfaces_.size());
  std::vector<double> plating(surfaces_.size());
  std::vector<double> corrosion(surfaces_.size());
  for (std::size_t s = 0; s < surfaces_.size(); ++s) {
    const int c = surfaces_[s].condition;
    if (c < 0 || overview.conditions[c].insulating()) continue;
    electrodes[s] = 1;
    if (!problem.conditions(c).has_metal()) continue;
    const model::Metal metal =
        model::make_metal(problem.conditions(c).metal(), model::Path("conditions")[c] / "metal");
    plating[s] = metal.plating();
    corrosion[s] = metal.corrosion();
  }
  add_paint({"density",
             overview.conduction
                 ? ShadeName{"Current density out of the surface", "Current density", "A/m²"}
                 : ShadeName{"Charge density", "Charge density", "C/m²"},
             Faces::surface_flux},
            electrodes);
  add_paint({"corrosion", {"Corrosion rate", "Corrosion", "mm/year"}, Faces::surface_flux, true},
            corrosion);
  add_paint({"plating", {"Plating rate", "Plating", "µm/h"}, Faces::surface_flux, true}, plating);
}

int PaintedFaces::main_paint() const {
  const auto rates = std::ranges::count(paints_, true, &Paint::is_rate);
  return static_cast<int>(std::ssize(paints_) - 1 - (rates > 1 ? rates : 0));
}

void PaintedFaces::name_surfaces(const post::Scenery& scenery, const v1::Field& field) {
  const std::vector<int> bodies = scenery.bodies_of(field);
  const std::vector<int> conditions = scenery.conditions_of(field);
  of_regions_.assign(bodies.size(), -1);
  of_boundaries_.assign(conditions.size(), -1);
  std::vector<bool> is_bare(bodies.size());
  std::vector<bool> is_held(conditions.size());
  for (auto& [nodes, region, boundary] : faces_.triangles) {
    if (boundary >= 0 && conditions[boundary] < 0) boundary = -1;
    (boundary < 0 ? is_bare[region] : is_held[boundary]) = true;
  }

  std::map<int, int> of_shapes;
  for (std::size_t r = 0; r < bodies.size(); ++r) {
    if (!is_bare[r]) continue;
    const model::Region& region = scenery.assembly.regions[bodies[r]];
    const post::Scenery::Body& body = scenery.bodies[bodies[r]];
    const auto [entry, is_new] = of_shapes.try_emplace(region.shape, surfaces_.size());
    of_regions_[r] = entry->second;
    if (!is_new) continue;
    const std::string name = region.shape < 0 ? "outside" : body.name;
    surfaces_.push_back({.name = name + " (" + region.material_name + ")",
                         .colour = body_colour(body),
                         .outer = region.shape < 0});
  }
  for (std::size_t b = 0; b < conditions.size(); ++b) {
    if (!is_held[b]) continue;
    const post::Overview::Condition& condition = scenery.overview.conditions[conditions[b]];
    of_boundaries_[b] = static_cast<int>(surfaces_.size());
    surfaces_.push_back({.name = condition.name + ": " + condition_text(condition),
                         .colour = condition_colour(conditions[b]),
                         .condition = conditions[b]});
  }
}

void PaintedFaces::find_outer_surfaces(const post::Scenery& scenery) {
  const Box3 inside = scenery.window.grown(-1e-6 * scenery.window.diagonal());
  std::vector<Box3> bounds(surfaces_.size());
  std::vector<bool> on_walls(surfaces_.size(), true);
  for (const Faces::Triangle& triangle : faces_.triangles) {
    // A region reaches as far as its faces that have a condition.
    for (const int s : {surface_of(triangle), of_regions_[triangle.region]}) {
      for (int k = 0; k < 3 && s >= 0; ++k) {
        bounds[s].add(faces_.corner(triangle, k));
        if (inside.contains(faces_.corner(triangle, k))) on_walls[s] = false;
      }
    }
  }
  for (std::size_t s = 0; s < surfaces_.size(); ++s) {
    const auto is_hidden = [&](const Box3& other) { return post::encloses(bounds[s], other); };
    if (on_walls[s] || std::ranges::any_of(bounds, is_hidden)) surfaces_[s].outer = true;
  }
}

/// A mesh has the potential far more accurately than its gradient.
void PaintedFaces::refine_fluxes(const v1::Problem& problem) {
  const std::vector<model::Polarization> curves = model::make_curves(problem);
  std::vector<std::optional<PlainElectrode>> electrodes(surfaces_.size());
  for (std::size_t s = 0; s < surfaces_.size(); ++s) {
    const int c = surfaces_[s].condition;
    if (c >= 0) electrodes[s] = plain_electrode(problem.conditions(c), curves);
    surfaces_[s].rough = !electrodes[s];
  }
  for (const Faces::Triangle& triangle : faces_.triangles) {
    const std::optional<PlainElectrode>& electrode = electrodes[surface_of(triangle)];
    if (!electrode) continue;
    for (const unsigned node : triangle.nodes) {
      auto& values = faces_.nodes[node].values;
      values[Faces::surface_flux] =
          electrode->curve->tangent(electrode->voltage - values[Faces::potential]).current;
    }
  }
}

void PaintedFaces::add_paint(const Paint& paint, const std::vector<double>& factors) {
  std::vector<std::vector<Spot>> spots(surfaces_.size());
  for (const Faces::Triangle& triangle : faces_.triangles) {
    const int s = surface_of(triangle);
    if (factors[s] == 0) continue;
    const double area = norm(faces_.area(triangle));
    for (const unsigned node : triangle.nodes) {
      const double value = factors[s] * faces_.nodes[node].values[paint.quantity];
      if (std::isfinite(value)) spots[s].push_back({value, area});
    }
  }
  std::vector<std::optional<Coat>> coats(surfaces_.size());
  bool shows = false;
  for (std::size_t s = 0; s < surfaces_.size(); ++s) {
    if (spots[s].empty()) continue;
    const auto [least, greatest] = std::ranges::minmax(spots[s], {}, &Spot::value);
    Coat& coat = coats[s].emplace(
        Coat{factors[s], least.value, greatest.value, least.value, greatest.value});
    if (paint.quantity != Faces::potential) leave_out_peaks(spots[s], coat);
    shows = shows || !paint.is_rate || coat.high > 0;
  }
  if (!shows) return;
  paints_.push_back(paint);
  for (std::size_t s = 0; s < surfaces_.size(); ++s) surfaces_[s].coats.push_back(coats[s]);
}

}  // namespace denkai::client
