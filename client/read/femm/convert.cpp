#include "client/read/femm/convert.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "client/read/femm/boundaries.h"
#include "client/read/femm/conditions.h"
#include "client/read/femm/regions.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

/// Turning a drawing in FEMM leaves coordinates such as 9e-17.
void clear_noise(Model& model) {
  double size = 0;
  for (const Node& node : model.nodes) size = std::max(size, distance(node.at, model.nodes[0].at));
  for (Node& node : model.nodes) {
    if (std::abs(node.at.x) < (model.axisymmetric ? 1e-9 : 1e-14) * size) node.at.x = 0;
    if (std::abs(node.at.y) < 1e-14 * size) node.at.y = 0;
  }
}

std::string title_of(const Model& model) {
  constexpr std::size_t longest = 200;
  const std::string comment = model.header.text("comment");
  const bool plain = !comment.empty() && comment.size() < longest &&
                     !comment.starts_with("Add comments here") &&
                     comment.find("\\n") == std::string::npos;
  return plain ? comment : std::filesystem::path(model.header.place.source->name).stem().string();
}

void add_header(const Model& model, JobText& job) {
  const char* physics = model.kind == Kind::electrostatic ? "electrostatic"
                        : model.kind == Kind::current     ? "current"
                        : model.alternates()              ? "eddy"
                                                          : "magnetostatic";
  job.top = {entry("title", name_text(title_of(model))), entry("physics", physics)};
  if (model.axisymmetric) job.top.push_back(entry("space", "axisymmetric"));
  job.top.push_back(entry("unit", model.unit));
  if (!model.axisymmetric && model.header.values.contains("depth")) {
    job.top.push_back(entry("depth", number_text(model.header.number("depth"))));
  }
  if (model.alternates()) {
    job.top.push_back(entry("frequency", "frequency"));
    job.parameters.push_back(entry("frequency", number_text(model.frequency)));
  }
  job.top.push_back(entry("default_outputs", "true"));
}

/// Other versions of FEMM may have keys that matter.
void note_strange_keys(const Model& model, JobText& job) {
  constexpr std::string_view known =
      " format frequency precision minangle dosmartmesh depth lengthunits problemtype coordinates "
      "acsolver prevtype prevsoln comment extzo extro extri forcemaxmesh ";
  for (const auto& [key, value] : model.header.values) {
    if (known.find(" " + key + " ") != std::string_view::npos) continue;
    job.note(fmt::format("the key {} is unknown, and has no effect", model::in_quotes(key)));
  }
}

}  // namespace

Conversion convert_femm(const std::shared_ptr<const Source>& source, Kind kind) {
  Model model = parse_model(source, kind);
  clear_noise(model);
  JobText job;
  add_header(model, job);
  note_strange_keys(model, job);
  const std::vector<Gap> gaps = add_gaps(model, job);
  const Site site(model, gaps, job);
  // Conductors have the first claim to their names.
  add_boundaries(model, site, gaps, job);
  add_regions(model, site, gaps, job);
  add_points(model, site, gaps, job);
  return {job.text(), job.notes};
}

}  // namespace denkai::client::femm
