#include "client/report/report.h"

#include <nlohmann/json.hpp>
#include <ostream>

#include "client/draw/captions.h"
#include "client/draw/encoding.h"
#include "client/embedded_files.h"
#include "client/report/bh_curves.h"
#include "client/report/curve_plots.h"
#include "client/report/faces_data.h"
#include "client/report/packing.h"
#include "client/report/tables.h"
#include "client/report/view_data.h"
#include "client/report/volume_data.h"
#include "client/write/phasors.h"
#include "client/write/result_names.h"
#include "client/write/tables.h"
#include "core/model/model.h"

namespace denkai::client {
namespace {

using Json = nlohmann::json;
using post::Overview;

constexpr int profile_rows = 10'000;
/// For the faces and the tetrahedra together. With the rest, the page stays under 20 MB.
constexpr double solid_bytes = 15e6;

Json table_data(const ReportTable& table) {
  return {{"title", table.title},
          {"note", table.note},
          {"columns", table.columns},
          {"rows", table.rows}};
}

Json tables_data(const std::vector<ReportTable>& tables) {
  Json list = Json::array();
  for (const ReportTable& table : tables) list.push_back(table_data(table));
  return list;
}

Json profiles_data(const v1::Result& result) {
  std::size_t rows_in_all = 0;
  for (const v1::OutputValue& output : result.outputs()) {
    rows_in_all += (output.table().values_size() + (output.has_table() ? output.imag_size() : 0)) /
                   std::max(output.table().columns_size(), 1);
  }
  const int stride = static_cast<int>(rows_in_all / profile_rows + 1);
  Json profiles = Json::array();
  for (const v1::OutputValue& output : result.outputs()) {
    if (!output.has_table()) continue;
    const v1::Table& table = output.table();
    const auto columns = [&](const auto& numbers) {
      Json named;
      for (int c = 0; c < table.columns_size() && !numbers.empty(); ++c) {
        std::vector<double> values;
        for (int i = c; i < numbers.size(); i += stride * table.columns_size()) {
          values.push_back(numbers[i]);
        }
        named[table.columns(c)] = values;
      }
      return named;
    };
    profiles.push_back({{"name", output.name()},
                        {"stride", stride},
                        {"columns", columns(table.values())},
                        {"imaginary", columns(output.imag())}});
  }
  return profiles;
}

Json curves_data(const std::vector<CurvePlot>& plots) {
  Json list = Json::array();
  for (const auto& [name, points, logarithmic, solution, measured] : plots) {
    list.push_back({{"name", name},
                    {"points", points},
                    {"measured", measured},
                    {"logarithmic", logarithmic},
                    {"solution", solution ? Json{solution->low, solution->high} : Json()}});
  }
  return list;
}

Json bh_data(const std::vector<BhCurve>& curves) {
  Json list = Json::array();
  for (const BhCurve& curve : curves) {
    list.push_back({{"material", curve.material},
                    {"table", pack_floats(curve.table)},
                    {"given", pack_floats(curve.given)},
                    {"measured", curve.measured},
                    {"solution", {curve.solution.low, curve.solution.high}},
                    {"spotsBeyond", curve.spots_beyond}});
  }
  return list;
}

/// All that is alike in any space.
Json common_data(const Outcome& outcome, const Overview& overview, const FieldImage& image) {
  const v1::Result& result = *outcome.result;
  Json errors = Json::array();
  for (const v1::Step& step : result.steps()) {
    if (step.error() > 0) errors.push_back({step.unknowns(), step.error()});
  }
  Json colours = Json::array();
  for (const Colour c : colour_map()) colours.push_back({c.red, c.green, c.blue});
  return {{"kind", kind_of_job(overview)},
          {"id", outcome.job.id()},
          {"ending", ending_line(result)},
          {"fellShort", fell_short(result)},
          {"warnings", result.warnings()},
          {"outputs", table_data(outputs_table(result, timed_as(*outcome.problem)))},
          {"matrices", tables_data(matrix_tables(result))},
          {"steps", table_data(steps_table(result))},
          {"job", tables_data(job_tables(*outcome.problem, overview, result))},
          {"errors", errors},
          {"tolerance", overview.settings.tolerance},
          {"profiles", profiles_data(result)},
          {"colours", colours},
          {"shades", shades_data(overview, image)}};
}

/// JSON with no "<", which alone could end the element that holds it.
std::string script_safe(const Json& data) {
  std::string text;
  for (const char c : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    c == '<' ? text += "\\u003c" : text += c;
  }
  return text;
}

void write_page(std::ostream& out, const std::string& title, const Json& data) {
  std::map<std::string_view, std::string> parts{
      {"title", markup_text(title.empty() ? "Field report" : title)}, {"data", script_safe(data)}};
  for (const auto& [name, text] : report_files()) {
    parts[name == "page" || name == "style" ? name : "script"] += text;
  }
  // One pass over the template, so that nothing which is put in can be taken for a slot.
  std::string_view page = parts.at("page");
  for (std::size_t open = 0; (open = page.find("{{")) != std::string_view::npos;) {
    const std::size_t close = page.find("}}", open);
    out << page.substr(0, open) << parts.at(page.substr(open + 2, close - open - 2));
    page.remove_prefix(close + 2);
  }
  out << page;
}

}  // namespace

void write_report(std::ostream& out, const Outcome& outcome, const model::Model& model,
                  const Overview& overview, const FieldImage& image) {
  const post::FieldSampler sampler(*outcome.field);
  Json data = common_data(outcome, overview, image);
  data["curves"] = curves_data(curve_plots(*outcome.problem, model, sampler));
  data["bhCurves"] = bh_data(bh_curves(model.device, *outcome.field, sampler.mesh()));
  data["device"] = device_data(overview);
  data["layers"] = layers_data(outcome, model, overview, sampler);
  write_page(out, outcome.problem->title(), data);
}

void write_report(std::ostream& out, const Outcome& outcome, const Slices& slices,
                  const PaintedFaces& painted) {
  const post::Scenery& scenery = slices.scenery();
  Json data = common_data(outcome, scenery.overview, slices.pooled());
  data["curves"] = curves_data(curve_plots(*outcome.problem, painted));
  data["bhCurves"] = bh_data(bh_curves(scenery.assembly, slices.volume()));
  data["device"] = kind_data(scenery.overview, scenery.window.diagonal());
  data["faces"] = faces_data(painted, scenery.window.center());
  data["volume"] = volume_data(slices, outcome.result->method() == v1::METHOD_GRID,
                               solid_bytes - script_safe(data["faces"]).size());
  write_page(out, outcome.problem->title(), data);
}

}  // namespace denkai::client
