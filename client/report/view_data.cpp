#include "client/report/view_data.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "client/draw/captions.h"
#include "client/draw/markers.h"
#include "client/draw/pictures.h"
#include "client/report/packing.h"
#include "client/report/reduced_field.h"
#include "client/write/engineering.h"
#include "client/write/result_names.h"
#include "core/post/field_lines.h"
#include "core/post/levels.h"

namespace denkai::client {
namespace {

using Json = nlohmann::json;
using post::Overview;

// What each part may take of the page. With the rest, they stay under 20 MB.
constexpr std::size_t field_bytes = 9'000'000;
constexpr std::size_t step_bytes = 4'000'000;
constexpr std::size_t line_points = 30'000;
constexpr std::size_t step_line_points = 5'000;
constexpr int reduced_patches = 12'000;
/// The degrees that a field may be lowered to. Below them, curved skin layers would lose their
/// shape.
constexpr std::array lower_degrees{10, 8, 6, 5, 4};

Json pair(Vec2 v) { return {v.x, v.y}; }

Json paths_data(std::vector<Path> list, const Box& window, std::size_t most_points) {
  const Vec2 extent = window.high - window.low;
  return pack_paths(std::move(list), window.center(), 1e-6 * std::min(extent.x, extent.y),
                    most_points);
}

Json scale_data(const ColourScale& scale) {
  Json ticks = Json::array();
  for (const auto& [position, text] : scale.ruler.ticks) ticks.push_back({position, text});
  return {{"low", scale.low},
          {"high", scale.high},
          {"logarithmic", scale.logarithmic},
          {"openBelow", scale.open_below},
          {"openAbove", scale.open_above},
          {"title", scale.ruler.title},
          {"ticks", ticks}};
}

Json labels_data(const Overview& overview) {
  constexpr std::array kinds{"condition", "body", "output"};
  Json list = Json::array();
  for (const Overview::Label& label : overview.labels) {
    list.push_back({{"of", kinds.at(static_cast<int>(label.of))},
                    {"text", label_text(label, overview)},
                    {"point", pair(label.point - overview.window.center())},
                    {"room", label.room},
                    {"away", pair(label.away)}});
  }
  return list;
}

Json markers_data(const Overview& overview) {
  Json list = Json::array();
  for (const Overview::Marker& marker : overview.markers) {
    const auto [strokes, smallest, largest] = glyph_of(marker);
    list.push_back({{"point", pair(marker.point - overview.window.center())},
                    {"room", marker.room},
                    {"strokes", pack_paths(strokes, {}, 0, line_points)},
                    {"radii", {smallest, largest}}});
  }
  return list;
}

/// The least skin depth, if the whole view would hardly show it.
std::string thin_skin_text(const Overview& overview) {
  double least = Box::far;
  for (const Overview::Material& material : overview.materials)
    least = std::min(least, material.skin_depth.value_or(least));
  if (least > overview.window.diagonal() / 300) return "";
  return to_figures(std::array{least}, {}, "m", 3).value_text();
}

/// The second vector is k times the first less its rest: D or J from E, and H from B.
Json law_data(const model::Material& material, const Overview& overview) {
  geometry::Tensor k = overview.conduction ? material.conductivity : material.permittivity;
  Vec2 rest;
  if (overview.magnetic) {
    const geometry::Tensor& mu = material.permeability;
    k = 1 / (mu0 * mu.mean() * mu.mean()) * geometry::Tensor{mu.yy, -mu.xy, mu.xx};
    if (!overview.harmonic()) rest = material.remanence;
  }
  const geometry::Tensor& own = material.lag;
  const geometry::Tensor lag = overview.magnetic ? geometry::Tensor{own.yy, -own.xy, own.xx} : own;
  return {{"k", {k.xx, k.xy, k.yy}}, {"lag", {lag.xx, lag.xy, lag.yy}}, {"rest", pair(rest)}};
}

class Layers {
 public:
  Layers(const v1::Plot& plot, const model::Model& model, const Overview& overview)
      : plot_(plot), model_(model), overview_(overview) {
    for (const Overview::Material& material : overview.materials)
      laws_[material.name] = law_data(material.values, overview);
  }

  [[nodiscard]] Json of_step(const v1::Field& field) const {
    return layer(field, field, step_line_points);
  }

  [[nodiscard]] Json of_result(const v1::Field& field, const post::FieldSampler& sampler) const {
    Json data = packed_size(field) <= field_bytes ? layer(field, field, line_points)
                                                  : reduced_layer(field, sampler);
    data["final"] = true;
    if (!overview_.magnetic) {
      data["fieldLines"] = paths_data(post::trace_field_lines(sampler, overview_.window),
                                      overview_.window, line_points);
    }
    return data;
  }

 private:
  [[nodiscard]] Json regions(const v1::Field& field) const {
    Json list = Json::array();
    for (const v1::Region& region : field.regions()) {
      list.push_back(laws_.at(region.material()));
      list.back().update({{"name", region.name()}, {"material", region.material()}});
    }
    return list;
  }

  /// The levels of the flux lines that the page draws for each phase: a list, or else a step.
  [[nodiscard]] Json cycle(const v1::Field& field) const {
    std::vector<double> levels(plot_.levels().begin(), plot_.levels().end());
    std::ranges::sort(levels);
    if (!levels.empty()) return {{"levels", levels}, {"text", levels_text(levels, overview_)}};
    const post::FieldMesh mesh(field, post::FieldMesh::Scalar::flux_function);
    const double step = post::cycle_step(mesh, plot_, overview_.window);
    if (step == 0) return {{"levels", levels}, {"text", ""}};
    return {{"step", step}, {"text", levels_text(std::array{-step, 0.0, step}, overview_)}};
  }

  [[nodiscard]] Json layer(const v1::Field& whole, const v1::Field& shown,
                           std::size_t points) const {
    Equipotentials contours =
        trace_equipotentials(whole, plot_, overview_.window, static_cast<int>(points / 10));
    return {{"field", pack_field(shown, overview_.window.center())},
            {"regions", regions(shown)},
            {"levels", levels_text(contours.levels, overview_)},
            {"contours", paths_data(std::move(contours.lines), overview_.window, points)},
            {"cycle", overview_.harmonic() ? cycle(whole) : Json()}};
  }

  [[nodiscard]] std::string reduction_text(const std::string& how, const Misfit& misfit) const {
    std::string within =
        fmt::format("{:.1e} {}", misfit.potential, overview_.magnetic ? "Wb/m" : "V");
    if (overview_.harmonic() && overview_.magnetic)
      within += fmt::format(", and its current density within {:.1e} A/m²", misfit.current_density);
    return fmt::format(
        "To keep this page small, the colours and the read-out come from a reduced field: {}. "
        "Where compared, its potential was within {}. The outputs and {} come from the whole "
        "field, which is in field.vtu, with its mesh.",
        how, within, overview_.harmonic() ? "the lines on the amplitudes" : "lines");
  }

  [[nodiscard]] Json reduced_layer(const v1::Field& field,
                                   const post::FieldSampler& sampler) const {
    for (const int degree : lower_degrees) {
      if (packed_size(field, degree) > field_bytes) continue;
      const ReducedField reduced = lower_degree(field, sampler.mesh(), degree);
      Json data = layer(field, reduced.field, line_points);
      data["reduced"] = reduction_text(
          fmt::format("the same triangles, of degree up to {}", degree), reduced.misfit);
      return data;
    }
    const ReducedField reduced = reduce_field(field, sampler, model_, reduced_patches);
    const bool fits = packed_size(reduced.field) <= field_bytes;
    Json data = layer(field, fits ? reduced.field : emptied(field), line_points);
    const std::string how =
        counted(reduced.field.degrees_size(), "triangle") + " in place of " +
        counted(field.degrees_size(), field.has_panels() ? "triangle" : "element");
    data["meshless"] = true;
    data["reduced"] = fits ? reduction_text(how, reduced.misfit)
                           : "The geometry is too intricate for this page to hold even a reduced "
                             "field, so it shows only lines. See field.png and field.vtu.";
    return data;
  }

  const v1::Plot& plot_;
  const model::Model& model_;
  const Overview& overview_;
  /// By material.
  std::map<std::string, Json> laws_;
};

}  // namespace

Json shades_data(const Overview& overview, const FieldImage& image) {
  constexpr std::array keys{"potential", "field", "flux", "current"};
  Json list = Json::array();
  for (const Shade shade : shades_of(overview)) {
    const auto [title, symbol, unit] = name_of(shade, Time::instant, overview);
    list.push_back(
        {{"key", keys.at(static_cast<int>(shade))},
         {"symbol", symbol},
         {"unit", unit},
         {"main", shade == main_shade(overview)},
         {"scale", scale_data(image.scale(shade, Time::instant))},
         {"peakScale", overview.harmonic() ? scale_data(image.scale(shade, Time::peak)) : Json()}});
  }
  return list;
}

Json kind_data(const Overview& overview, double width) {
  const Unit unit = length_unit(overview.unit, width);
  return {{"axes", overview.axes},
          {"unit", {{"name", unit.name}, {"size", unit.size}}},
          {"axisymmetric", overview.axisymmetric},
          {"open", overview.applied_field.has_value()},
          {"conduction", overview.conduction},
          {"magnetic", overview.magnetic},
          {"harmonic", overview.harmonic()}};
}

Json device_data(const Overview& overview) {
  std::vector<Path> plain;
  std::vector<Path> held;
  std::vector<Path> insulators;
  for (const auto& [kind, condition, points] : overview.outlines) {
    if (condition >= 0)
      (overview.conditions[condition].insulating() ? insulators : held).push_back(points);
    if (condition < 0 && kind != Overview::Outline::Kind::axis) plain.push_back(points);
  }
  std::vector<Path> loops;
  Json bodies = Json::array();
  for (const Overview::Body& body : overview.bodies) {
    loops.insert(loops.end(), body.loops.begin(), body.loops.end());
    bodies.push_back({{"loops", body.loops.size()}, {"solid", body.material < 0}});
  }
  std::vector<Path> probes;
  std::vector<Path> boundary_profiles;
  for (const Overview::Probe& probe : overview.probes) {
    (probe.along_boundary ? boundary_profiles : probes).push_back(probe.points);
  }
  const Box& window = overview.window;
  const Vec2 extent = window.high - window.low;
  Json data = kind_data(overview, std::max(extent.x, extent.y));
  data.update({{"origin", pair(window.center())},
               {"extent", pair(extent)},
               {"stretch", picture_frame(overview).stretch()},
               {"thinSkin", thin_skin_text(overview)},
               {"bodies", bodies},
               {"loops", paths_data(std::move(loops), window, line_points)},
               {"outlines", paths_data(std::move(plain), window, line_points)},
               {"conditions", paths_data(std::move(held), window, line_points)},
               {"insulators", paths_data(std::move(insulators), window, line_points)},
               {"boundaryProfiles", paths_data(std::move(boundary_profiles), window, line_points)},
               {"probes", paths_data(std::move(probes), window, line_points)},
               {"labels", labels_data(overview)},
               {"markers", markers_data(overview)}});
  return data;
}

Json layers_data(const Outcome& outcome, const model::Model& model, const Overview& overview,
                 const post::FieldSampler& sampler) {
  const v1::Result& result = *outcome.result;
  const Layers layers(outcome.problem->plot(), model, overview);
  const int last = final_step(result);
  Json list = Json::array();
  std::size_t bytes = 0;
  for (int i = 0; i < result.steps_size(); ++i) {
    const auto kept = outcome.step_fields.find(i);
    if (i == last) {
      list.push_back(layers.of_result(*outcome.field, sampler));
    } else if (kept == outcome.step_fields.end()) {
      continue;
    } else {
      bytes += packed_size(kept->second) + step_line_points * 2 * sizeof(double);
      if (bytes > step_bytes) continue;
      list.push_back(layers.of_step(kept->second));
    }
    list.back()["step"] = i;
  }
  return list;
}

}  // namespace denkai::client
