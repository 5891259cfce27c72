#include <fmt/core.h>

#include "client/read/air_gap.h"
#include "client/read/dxf/shapes.h"
#include "client/read/msh/shapes.h"
#include "client/read/sections.h"
#include "client/read/solid_files.h"

namespace denkai::client {
namespace {

const Words flat_kinds = {"rectangle", "circle", "ellipse", "polygon", "polyline",
                          "lines",     "loops",  "region",  "air_gap", "dxf"};
const Words outline_kinds = {"rectangle", "circle", "ellipse", "polygon",
                             "polyline",  "lines",  "loops",   "dxf"};
const Words solid_kinds = {"box",   "sphere",  "cylinder", "extrude", "revolve",
                           "sheet", "winding", "stl",      "step"};

v1::Rotation read_rotation(const Node& node, const Numbers& numbers) {
  const Record record(node, "a rotation", {"angle", "about", "axis"});
  v1::Rotation rotation;
  rotation.set_angle(numbers.number(record.require("angle"), measure::angle));
  if (const Node* about = record.find("about")) *rotation.mutable_about() = numbers.vector(*about);
  if (const Node* axis = record.find("axis")) {
    if (!numbers.in_3d()) throw Mistake(axis->key_place, R"("axis" needs "space: 3d")");
    *rotation.mutable_axis() = numbers.vector(*axis, measure::ratio);
  }
  return rotation;
}

v1::Repeat read_repeat(const Node& node, const Numbers& numbers) {
  const Record record(node, "a repeat", {"count", "move", "rotate"});
  v1::Repeat repeat;
  repeat.set_count(numbers.count(record.require("count")));
  const Node& step = record.one_of({"move", "rotate"});
  if (step.key == "move") {
    *repeat.mutable_move() = numbers.vector(step);
  } else {
    *repeat.mutable_rotate() = read_rotation(step, numbers);
  }
  return repeat;
}

v1::Rectangle read_rectangle(const Node& node, const Numbers& numbers) {
  const Record record(node, "a rectangle", {"from", "to", "radius"});
  v1::Rectangle rectangle;
  *rectangle.mutable_from() = numbers.vector(record.require("from"));
  *rectangle.mutable_to() = numbers.vector(record.require("to"));
  if (const Node* radius = record.find("radius")) rectangle.set_radius(numbers.length(*radius));
  return rectangle;
}

v1::Circle read_circle(const Node& node, const Numbers& numbers) {
  const Record record(node, "a circle", {"center", "radius"});
  v1::Circle circle;
  *circle.mutable_center() = numbers.vector(record.require("center"));
  circle.set_radius(numbers.length(record.require("radius")));
  return circle;
}

v1::Ellipse read_ellipse(const Node& node, const Numbers& numbers) {
  const Record record(node, "an ellipse", {"center", "radii"});
  v1::Ellipse ellipse;
  *ellipse.mutable_center() = numbers.vector(record.require("center"));
  *ellipse.mutable_radii() = numbers.vector(record.require("radii"));
  return ellipse;
}

google::protobuf::RepeatedPtrField<v1::PathPoint> read_path(const Node& node,
                                                            const Numbers& numbers) {
  google::protobuf::RepeatedPtrField<v1::PathPoint> path;
  for (const Node& item : node.as_list("a list of points")) {
    v1::PathPoint& point = *path.Add();
    if (!item.is_map()) {
      *point.mutable_to() = numbers.vector(item);
      continue;
    }
    const Record arc(item, "an arc", {"to", "through", "angle", "stretch"});
    *point.mutable_to() = numbers.vector(arc.require("to"));
    if (const Node& bend = arc.one_of({"through", "angle"}); bend.key == "through") {
      *point.mutable_through() = numbers.vector(bend);
    } else {
      point.set_angle(numbers.number(bend, measure::angle));
    }
    if (const Node* stretch = arc.find("stretch")) {
      std::ignore = arc.require("angle");
      *point.mutable_stretch() = numbers.vector(*stretch, measure::ratio);
    }
  }
  return path;
}

v1::Paths read_paths(const Node& node, const Numbers& numbers) {
  constexpr std::string_view wanted = "a list of paths, each a list of points";
  v1::Paths paths;
  for (const Node& item : node.as_list(wanted)) {
    if (!item.children.empty() && item.children[0].kind == Node::Kind::scalar) item.refuse(wanted);
    *paths.add_paths()->mutable_points() = read_path(item, numbers);
  }
  return paths;
}

/// Into a Shape or an Outline.
template <typename Target>
void read_flat(const Node& kind, const Node* thickness, const Numbers& numbers, Target& target) {
  if (kind.key == "rectangle") *target.mutable_rectangle() = read_rectangle(kind, numbers);
  if (kind.key == "circle") *target.mutable_circle() = read_circle(kind, numbers);
  if (kind.key == "ellipse") *target.mutable_ellipse() = read_ellipse(kind, numbers);
  if (kind.key == "polygon") *target.mutable_polygon()->mutable_points() = read_path(kind, numbers);
  if (kind.key == "polyline") {
    *target.mutable_polyline()->mutable_points() = read_path(kind, numbers);
  }
  if (kind.key == "lines") *target.mutable_lines() = read_paths(kind, numbers);
  if (kind.key == "loops") *target.mutable_loops() = read_paths(kind, numbers);
  if (thickness == nullptr) return;
  if (!target.has_polyline())
    throw Mistake(thickness->key_place, "only a polyline has a thickness");
  target.mutable_polyline()->set_thickness(numbers.length(*thickness));
}

v1::Box read_box(const Node& node, const Numbers& numbers) {
  const Record record(node, "a box", {"from", "to"});
  v1::Box box;
  *box.mutable_from() = numbers.vector(record.require("from"));
  *box.mutable_to() = numbers.vector(record.require("to"));
  return box;
}

v1::Sphere read_sphere(const Node& node, const Numbers& numbers) {
  const Record record(node, "a sphere", {"center", "radius"});
  v1::Sphere sphere;
  *sphere.mutable_center() = numbers.vector(record.require("center"));
  sphere.set_radius(numbers.length(record.require("radius")));
  return sphere;
}

v1::Cylinder read_cylinder(const Node& node, const Numbers& numbers) {
  const Record record(node, "a cylinder", {"from", "to", "radius"});
  v1::Cylinder cylinder;
  *cylinder.mutable_from() = numbers.vector(record.require("from"));
  *cylinder.mutable_to() = numbers.vector(record.require("to"));
  cylinder.set_radius(numbers.length(record.require("radius")));
  return cylinder;
}

v1::Outline read_outline(const Node& node, const Numbers& numbers) {
  const std::string subject = fmt::format(R"("{}")", node.key);
  const Record record(node, subject,
                      {"rectangle", "circle", "ellipse", "polygon", "polyline", "lines", "loops",
                       "dxf", "thickness", "z"});
  const bool revolved = node.key == "revolve";
  v1::Outline outline;
  const Node* thickness = record.find("thickness");
  if (node.key == "winding") {
    outline.set_thickness(numbers.length(record.require("thickness")));
    thickness = nullptr;
  }
  read_flat(record.one_of(outline_kinds), thickness,
            revolved ? numbers.in_plane("r", "z") : numbers.in_plane("x", "y"), outline);
  if (const Node* heights = revolved ? record.find("z") : &record.require("z")) {
    for (const Node& z : heights->as_one_or_more(node.key == "sheet" ? "a height" : "[z0, z1]")) {
      outline.add_z(numbers.length(z));
    }
  }
  return outline;
}

void read_solid(const Record& record, const Numbers& numbers, v1::Shape& shape) {
  const Node& kind = record.one_of(solid_kinds);
  if (kind.key == "box") *shape.mutable_box() = read_box(kind, numbers);
  if (kind.key == "sphere") *shape.mutable_sphere() = read_sphere(kind, numbers);
  if (kind.key == "cylinder") *shape.mutable_cylinder() = read_cylinder(kind, numbers);
  if (const Node* thickness = record.find("thickness")) {
    throw Mistake(thickness->key_place,
                  "in 3D, \"thickness\" goes inside a \"winding\", or beside the polyline that it "
                  "thickens");
  }
  if (kind.key == "extrude") *shape.mutable_extrude() = read_outline(kind, numbers);
  if (kind.key == "revolve") *shape.mutable_revolve() = read_outline(kind, numbers);
  if (kind.key == "sheet") *shape.mutable_sheet() = read_outline(kind, numbers);
  if (kind.key == "winding") *shape.mutable_winding() = read_outline(kind, numbers);
}

void refuse_other_dimension(const Record& record, bool in_3d) {
  for (const std::string_view key : in_3d ? flat_kinds : solid_kinds) {
    const Node* kind = record.find(key);
    if (kind == nullptr) continue;
    throw Mistake(kind->key_place,
                  in_3d ? fmt::format("\"{}\" is a 2D shape, and this job is 3D\n"
                                      R"(Put it in an "extrude", a "revolve" or a "sheet".)",
                                      key)
                        : fmt::format(R"("{}" is a 3D shape, which needs "space: 3d")", key));
  }
}

/// All but its kind.
v1::Shape read_common(const Record& record, const Numbers& numbers) {
  v1::Shape shape;
  if (const Node* name = record.find("name")) shape.set_name(name->as_text("a name"));
  if (const Node* material = record.find("material")) {
    shape.set_material(material->as_text("a material's name"));
  }
  if (const Node* groups = record.find("groups")) {
    for (const Node& group : groups->as_one_or_more("a name or a list of names")) {
      shape.add_groups(group.as_text("a name"));
    }
  }
  if (const Node* turn = record.find("rotate")) {
    *shape.mutable_rotate() = read_rotation(*turn, numbers);
  }
  if (const Node* move = record.find("move")) *shape.mutable_move() = numbers.vector(*move);
  if (const Node* repeat = record.find("repeat")) {
    *shape.mutable_repeat() = read_repeat(*repeat, numbers);
  }
  return shape;
}

void refuse_beside(const Record& record, const Node& kind, Words keys) {
  for (const std::string_view key : keys) {
    if (const Node* entry = record.find(key)) {
      throw Mistake(entry->key_place, fmt::format(R"("{}" cannot go beside "{}")", key, kind.key));
    }
  }
}

}  // namespace

void add_shape(const Node& node, const ShapeContext& context, v1::Problem& problem) {
  const Numbers& numbers = context.numbers;
  const Record record(
      node, "a shape",
      {"name",    "material", "rectangle", "circle",  "ellipse",   "polygon", "polyline",
       "lines",   "loops",    "region",    "air_gap", "box",       "sphere",  "cylinder",
       "extrude", "revolve",  "sheet",     "winding", "thickness", "rotate",  "move",
       "repeat",  "groups",   "gmsh",      "stl",     "step",      "dxf"});
  refuse_other_dimension(record, numbers.in_3d());
  v1::Shape shape = read_common(record, numbers);
  if (const Node* mesh = record.find("gmsh")) {
    refuse_beside(record, *mesh, numbers.in_3d() ? solid_kinds : flat_kinds);
    refuse_beside(record, *mesh, {"thickness"});
    for (v1::Shape& part : msh::read_gmsh(*mesh, shape, context))
      *problem.add_geometry() = std::move(part);
    return;
  }
  if (numbers.in_3d()) {
    read_solid(record, numbers, shape);
    if (const Node& kind = record.one_of(solid_kinds); kind.key == "stl" || kind.key == "step") {
      for (v1::Shape& part : read_solid_file(kind, shape, context))
        *problem.add_geometry() = std::move(part);
      return;
    }
    if (const Node* drawing = record.one_of(solid_kinds).find("dxf")) {
      return add_dxf(*drawing, shape, context, problem);
    }
    *problem.add_geometry() = std::move(shape);
    return;
  }

  const Node& kind = record.one_of(flat_kinds);
  if (kind.key == "air_gap") {
    refuse_beside(record, kind, {"thickness", "rotate", "move", "repeat"});
    const AirGap gap = read_air_gap(kind, shape, numbers);
    problem.mutable_geometry()->Add(gap.shapes.begin(), gap.shapes.end());
    problem.mutable_conditions()->Add(gap.ties.begin(), gap.ties.end());
    return;
  }
  if (kind.key == "region") *shape.mutable_region() = numbers.vector(kind);
  read_flat(kind, record.find("thickness"), numbers, shape);
  if (kind.key == "dxf") return add_dxf(kind, shape, context, problem);
  *problem.add_geometry() = std::move(shape);
}

}  // namespace denkai::client
