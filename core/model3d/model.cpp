#include "core/model3d/model.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/coils.h"
#include "core/model3d/quantities.h"
#include "core/model3d/winding.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using model::Condition;
using model::Path;

void survey_values(const v1::Problem& problem, Model& model) {
  std::vector<std::vector<Vec3>> points(model.conditions.list.size());
  for (const Facet& facet : model.skin.facets()) {
    for (const int side : {0, 1}) {
      const int c = model.conditions.of_face[geometry::face_of(facet.pane, side)];
      if (c < 0 || !model.conditions.list[c].value.varies()) continue;
      points[c].insert(points[c].end(), facet.corners.begin(), facet.corners.end());
      points[c].push_back(facet.center());
    }
  }
  for (int c = 0; c < problem.conditions_size(); ++c) {
    model.conditions.list[c].value.survey(
        points[c], model.assembly, Path("conditions")[c] / model::key_of(problem.conditions(c)));
  }
}

std::optional<model::Section> section_of(const Assembly& assembly, int figure, const Path& path) {
  if (!assembly.bobbins[figure] || !assembly.fills(figure)) {
    path.refuse(Reason::not_applicable,
                fmt::format(R"({} cannot carry a coil's current: in 3D that takes a "winding", of )"
                            R"(some material)",
                            assembly.describe(figure)));
  }
  bool visible = false;
  for (const int p : assembly.panes_at[figure]) {
    const Pane& pane = assembly.panes[p];
    const int top = std::ranges::max(pane.owners);
    const auto own = std::ranges::find(pane.sources, figure, &Source::solid);
    visible = visible || std::ranges::count(pane.owners, figure) > 0;
    const int within = own == pane.sources.end() ? top : pane.owners[own->reversed ? 0 : 1];
    if (within == figure || !assembly.fills(within)) continue;
    path.refuse(Reason::ill_posed,
                fmt::format("{} covers part of the winding {}, near {}, and would cut its turns",
                            assembly.describe(within), assembly.describe(figure),
                            assembly.quote(pane.point)));
  }
  if (!visible) return std::nullopt;
  const geometry::Form& form = assembly.solids[figure].form();
  return model::Section{assembly.bobbins[figure]->thickness * (form.top - form.bottom),
                        volume_of(form)};
}

void add_coils(const v1::Problem& problem, Assembly& assembly, model::Names& names,
               model::Warnings& warnings) {
  const auto magnet = [](const Medium& medium) { return medium.remanence != Vec3{}; };
  const bool driven = std::ranges::any_of(assembly.media, magnet) ||
                      assembly.applied_field.value_or(Vec3{}) != Vec3{};
  const auto section = [&](int figure, bool /*ring*/, const Path& path) {
    return section_of(assembly, figure, path);
  };
  model::add_coils(problem, assembly, section, driven, names, warnings);
}

/// In 2D it is tangential flux that fixes the potential.
void swap_magnetic_walls(model::Conditions& conditions) {
  for (Condition& condition : conditions.list) {
    condition.kind = condition.kind == Condition::Kind::fixed ? Condition::Kind::insulating
                                                              : Condition::Kind::fixed;
  }
}

}  // namespace

bool transparent(const Model& model, int face) {
  const Assembly& assembly = model.assembly;
  const int twin = geometry::twin_of(face);
  return assembly.in_domain(face) && assembly.in_domain(twin) &&
         model.conditions.on(face) == nullptr && model.conditions.on(twin) == nullptr &&
         assembly.media[assembly.owner(face)] == assembly.media[assembly.owner(twin)];
}

Draft make_draft(const v1::Problem& problem) {
  Draft draft{std::make_shared<const v1::Problem>(problem), model::read_parameters(problem),
              model::make_settings(problem)};
  draft.warnings = model::first_warnings(problem);
  draft.assembly = make_assembly(problem, draft.warnings);
  return draft;
}

Model make_model(const Draft& draft, Skin skin, const std::stop_token& stop) {
  const v1::Problem& problem = *draft.problem;
  if (skin.panes().empty()) refuse_empty_domain(draft.assembly);
  Model model;
  model.settings = draft.settings;
  model.warnings = draft.warnings;
  model.coordinate_noise = 1000 * draft.assembly.blur / draft.assembly.size;
  model.skin = std::move(skin);
  model.assembly = draft.assembly;
  Assembly& assembly = model.assembly;
  assembly.cover(model.skin);

  model::Names names(assembly);
  model.conditions = model::read_conditions(problem, draft.parameters, assembly, names);
  if (assembly.magnetic) swap_magnetic_walls(model.conditions);
  add_coils(problem, assembly, names, model.warnings);
  survey_values(problem, model);
  model::warn_of_idle(model.conditions, assembly, model.warnings);
  model.creases = find_creases(assembly, model.conditions, model.skin);
  model::refuse_shorts(assembly, model.conditions, model.creases.corners);

  const Quantities quantities(model, names);
  model.outputs = model::make_outputs(problem, draft.parameters, assembly, model.conditions,
                                      quantities, model.warnings, stop);
  names.warn_of_unused(model.warnings);
  return model;
}

model::Warnings news(const Model& first, const Model& later) {
  if (!std::ranges::equal(first.outputs.list, later.outputs.list, {}, &model::Output::name,
                          &model::Output::name)) {
    throw SolveError("a finer mesh shows a face or an edge that the first one missed");
  }
  // Places differ a little from mesh to mesh.
  const auto gist = [](const std::string& warning) { return warning.substr(0, warning.find('(')); };
  model::Warnings fresh;
  for (const std::string& warning : later.warnings) {
    if (std::ranges::count(first.warnings, gist(warning), gist) == 0) fresh.push_back(warning);
  }
  return fresh;
}

}  // namespace denkai::model3d
