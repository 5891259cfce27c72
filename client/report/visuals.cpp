#include "client/report/visuals.h"

#include <memory>

#include "client/draw/pictures.h"
#include "client/report/report.h"
#include "core/model/model.h"

namespace denkai::client {
namespace {

/// What the pictures of a 2D field and its report share.
struct Scene {
  Scene(const v1::Problem& problem, const v1::Field& field)
      : model(model::make_model(problem)),
        overview(post::make_overview(problem, model)),
        image(post::FieldMesh(field), picture_frame(overview), overview) {}

  model::Model model;
  post::Overview overview;
  FieldImage image;
};

std::vector<OutputFile> pictures(const std::string& name, Drawing drawing) {
  const auto shared = std::make_shared<const Drawing>(std::move(drawing));
  return {{name + ".svg", [shared](std::ostream& out) { write_svg(out, *shared); }},
          {name + ".png", [shared](std::ostream& out) { write_png(out, *shared); }}};
}

std::vector<OutputFile> flat_visuals(const Outcome& outcome) {
  const v1::Problem& problem = *outcome.problem;
  const auto scene = std::make_shared<const Scene>(problem, *outcome.field);
  const Equipotentials lines =
      trace_equipotentials(*outcome.field, problem.plot(), scene->overview.window, 1000);
  std::vector<OutputFile> files =
      pictures("field", draw_field(problem.title(), scene->overview, scene->image, lines));
  files.push_back({report_name, [scene, &outcome](std::ostream& out) {
                     write_report(out, outcome, scene->model, scene->overview, scene->image);
                   }});
  return files;
}

std::vector<OutputFile> volume_visuals(const Outcome& outcome) {
  const v1::Problem& problem = *outcome.problem;
  const auto slices = std::make_shared<const Slices>(problem, *outcome.field);
  const auto painted = std::make_shared<const PaintedFaces>(problem, *slices);
  std::vector<OutputFile> files =
      pictures("field", slices->volume().size() > 0
                            ? draw_field(problem.title(), *slices)
                            : draw_field(problem.title(), slices->scenery(), *painted));
  files.push_back({report_name, [slices, painted, &outcome](std::ostream& out) {
                     write_report(out, outcome, *slices, *painted);
                   }});
  return files;
}

}  // namespace

std::vector<OutputFile> field_visuals(const Outcome& outcome) {
  if (!outcome.field) return {{"field.svg"}, {"field.png"}, {report_name}};
  return outcome.field->space() == v1::SPACE_3D ? volume_visuals(outcome) : flat_visuals(outcome);
}

std::vector<OutputFile> geometry_visuals(const v1::Problem& problem) {
  if (problem.space() == v1::SPACE_3D) {
    return pictures("geometry", draw_geometry(problem.title(), post::make_scenery(problem)));
  }
  const post::Overview overview = post::make_overview(problem, model::make_model(problem));
  return pictures("geometry", draw_geometry(problem.title(), overview));
}

}  // namespace denkai::client
