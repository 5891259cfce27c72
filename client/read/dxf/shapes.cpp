#include "client/read/dxf/shapes.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <utility>

#include "client/read/dxf/names.h"
#include "client/read/dxf/plan.h"
#include "core/model/shapes.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using dxf::Chain;
using geometry::Vec2;

/// A drawing, and the last plan made of it: a motor's shapes ask for one face after another.
class DrawingFile {
 public:
  explicit DrawingFile(dxf::Drawing drawing) : drawing_(std::move(drawing)) {}

  static std::shared_ptr<DrawingFile> parse(const std::string& path, std::string_view bytes) {
    return std::make_shared<DrawingFile>(dxf::parse_dxf(path, bytes));
  }

  [[nodiscard]] const dxf::Drawing& drawing() const { return drawing_; }

  std::shared_ptr<const dxf::Plan> plan(const dxf::Reading& reading) {
    const std::scoped_lock lock(mutex_);
    if (!plan_ || plan_->reading() != reading)
      plan_ = std::make_shared<dxf::Plan>(drawing_, reading);
    return plan_;
  }

 private:
  dxf::Drawing drawing_;
  std::mutex mutex_;
  std::shared_ptr<const dxf::Plan> plan_;
};

int read_layer(const Node& node, const dxf::Drawing& drawing) {
  const std::string& name = node.as_text("a layer's name");
  const std::string wanted = dxf::folded(dxf::decode_name(name, ""));
  std::vector<std::string> known;
  for (const dxf::Layer& layer : drawing.layers) {
    if (dxf::folded(layer.name) == wanted) return static_cast<int>(known.size());
    known.push_back(layer.name);
  }
  constexpr std::size_t most_listed = 40;
  const std::string hint = model::did_you_mean(name, known);
  const bool more = known.size() > most_listed;
  known.resize(std::min(known.size(), most_listed));
  for (std::string& other : known) other = model::in_quotes(other);
  throw Mistake(node.place, fmt::format("the drawing has no layer {}.{}\nIts layers: {}{}.",
                                        model::in_quotes(name), hint, fmt::join(known, ", "),
                                        more ? " and more" : ""));
}

dxf::LengthUnit read_unit(const Node* node, const dxf::Drawing& drawing, const Numbers& numbers) {
  if (node == nullptr) return drawing.unit.value_or(dxf::LengthUnit{"", numbers.length_unit()});
  constexpr std::string_view wanted = "a unit of length (m, cm, mm, um, nm, in or mil)";
  const std::optional<Unit> unit = parse_unit(node->as_text(wanted));
  if (!unit || unit->dimension != measure::length.dimension) node->refuse(wanted);
  return {node->text, unit->scale};
}

dxf::Reading read_reading(const Record& record, const dxf::Drawing& drawing,
                          const dxf::LengthUnit& unit, const ShapeContext& context) {
  dxf::Reading reading{.accuracy = std::clamp(context.tolerance / (10 * context.finer), 1e-9, 1e-3),
                       .unit_name = std::string(unit.name)};
  if (const Node* layers = record.find("layer")) {
    for (const Node& layer : layers->as_one_or_more("a layer's name, or a list of them")) {
      reading.layers.push_back(read_layer(layer, drawing));
    }
  }
  if (const Node* heal = record.find("heal")) {
    reading.reach = context.numbers.length(*heal) / unit.metres;
    if (*reading.reach < 0) heal->refuse("a length from 0 up");
  }
  if (const Node* open = record.find("open")) reading.open = open->as_boolean();
  return reading;
}

Vec2 read_point(const Node& node, const v1::Shape& blank, const Numbers& numbers) {
  const v1::Vector point = !numbers.in_3d()      ? numbers.vector(node)
                           : blank.has_revolve() ? numbers.in_plane("r", "z").vector(node)
                                                 : numbers.in_plane("x", "y").vector(node);
  return {point.x(), point.y()};
}

void set_vector(Vec2 from, v1::Vector& to) {
  to.set_x(from.x);
  to.set_y(from.y);
}

v1::Paths to_paths(const std::vector<Chain>& chains, double metres) {
  v1::Paths paths;
  for (const Chain& chain : chains) {
    v1::Path& path = *paths.add_paths();
    set_vector(metres * chain.front().start(), *path.add_points()->mutable_to());
    for (const geometry::Curve& curve : chain) {
      v1::PathPoint& point = *path.add_points();
      set_vector(metres * curve.end(), *point.mutable_to());
      if (std::abs(curve.sweep()) < dxf::least_sweep) continue;
      point.set_angle(curve.sweep());
      if (!curve.conic().circular()) set_vector(dxf::stretch_of(curve), *point.mutable_stretch());
    }
  }
  return paths;
}

/// Null in 2D.
v1::Outline* outline_of(v1::Shape& shape) {
  switch (shape.kind_case()) {
    case v1::Shape::kExtrude: return shape.mutable_extrude();
    case v1::Shape::kRevolve: return shape.mutable_revolve();
    case v1::Shape::kSheet: return shape.mutable_sheet();
    case v1::Shape::kWinding: return shape.mutable_winding();
    default: return nullptr;
  }
}

/// Here, before many shapes that each take a large drawing have filled the memory.
void check_curves(v1::Problem& problem) {
  int curves = 0;
  for (v1::Shape& shape : *problem.mutable_geometry()) {
    const v1::Outline* outline = outline_of(shape);
    for (const v1::Paths* paths : {outline != nullptr ? &outline->loops() : &shape.loops(),
                                   outline != nullptr ? &outline->lines() : &shape.lines()}) {
      for (const v1::Path& path : paths->paths()) curves += path.points_size() - 1;
    }
  }
  if (curves <= model::max_curves) return;
  throw dxf::Unfit(
      fmt::format("with this drawing the job has {} curves, over the limit of {}\n"
                  R"(Choose a part with "layer" or "containing".)",
                  curves, model::max_curves));
}

/// Sheets beside areas, or in place of them, may be outlines that failed to close.
void vet_sheets(const dxf::Plan& plan, const v1::Shape& blank, dxf::Figures& figures) {
  if (figures.sheets.empty()) return;
  const std::string ends = plan.describe_ends(figures.sheets);
  const bool areas_only = blank.has_sheet() || blank.has_winding();
  if (figures.loops.empty() && (areas_only || !blank.material().empty())) {
    throw dxf::Unfit(fmt::format("no outline closes, and {} needs an area\nOpen chains run {}.",
                                 areas_only ? "this shape" : "a material", ends));
  }
  if (areas_only) figures.sheets.clear();
  if (areas_only || (!figures.loops.empty() && !plan.reading().open)) {
    figures.notes.push_back(fmt::format("chains that bound no area {}: {}",
                                        areas_only ? "are left out" : "become sheets", ends));
  }
}

v1::Shape with_misfit(v1::Shape shape, const dxf::Misfit& misfit, double metres) {
  if (misfit.distance == 0) return shape;
  v1::Misfit& stated = *shape.mutable_misfit();
  stated.set_distance(metres * misfit.distance);
  stated.set_angle(misfit.angle);
  stated.set_bias(misfit.bias);
  stated.set_longest(metres * misfit.longest);
  return shape;
}

void add_figures(const dxf::Figures& figures, double metres, const v1::Shape& blank,
                 v1::Problem& problem) {
  if (!figures.loops.empty()) {
    v1::Shape& shape = *problem.add_geometry() = blank;
    v1::Outline* outline = outline_of(shape);
    *(outline != nullptr ? outline->mutable_loops() : shape.mutable_loops()) =
        to_paths(figures.loops, metres);
  }
  if (figures.sheets.empty()) return;
  v1::Shape& shape = *problem.add_geometry() = blank;
  v1::Outline* outline = outline_of(shape);
  *(outline != nullptr ? outline->mutable_lines() : shape.mutable_lines()) =
      to_paths(figures.sheets, metres);
  if (figures.loops.empty()) return;
  if (!blank.name().empty()) shape.add_groups(blank.name());
  shape.clear_name();
  shape.clear_material();
}

}  // namespace

void add_dxf(const Node& node, const v1::Shape& blank, const ShapeContext& context,
             v1::Problem& problem) {
  const Record record(node, "a drawing", {"file", "layer", "containing", "unit", "heal", "open"});
  const Node& path = record.require("file");
  DrawingFile& file = *context.imports.load(path, &DrawingFile::parse);
  const dxf::LengthUnit unit = read_unit(record.find("unit"), file.drawing(), context.numbers);
  try {
    const auto plan = file.plan(read_reading(record, file.drawing(), unit, context));
    const Node* inside = record.find("containing");
    dxf::Figures figures =
        inside != nullptr
            ? plan->face_around(read_point(*inside, blank, context.numbers) / unit.metres)
            : plan->whole();
    vet_sheets(*plan, blank, figures);
    add_figures(figures, unit.metres, with_misfit(blank, plan->misfit(), unit.metres), problem);
    check_curves(problem);
    for (const std::string& note : figures.notes) {
      context.notes.push_back(fmt::format("in {}, {}", path.text, note));
    }
  } catch (const dxf::Unfit& unfit) {
    throw Mistake(node.anchor(),
                  fmt::format("in {}, {}", model::printable(path.text), unfit.what()));
  }
}

}  // namespace denkai::client
